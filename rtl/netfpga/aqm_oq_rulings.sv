// Turns a core's responses into what the port does, in one FIFO for arrivals and one for departures.
//
// The port stays sound whatever the core answers: a packet with no room is dropped, and so is one
// that cannot take its mark.
module aqm_oq_rulings (
  input  logic                clk_i,
  input  logic                rst_ni,
  input  logic                asked_i,     // the core takes a beat
  input  aqm_oq_pkg::tag_t    tag_i,
  output logic                tag_room_o,

  input  logic                valid_i,
  output logic                ready_o,
  input  aqm_pkg::response_t  response_i,

  output logic                arrival_valid_o,
  input  logic                arrival_ready_i,
  output aqm_oq_pkg::ruling_t arrival_o,
  output logic                departure_valid_o,
  input  logic                departure_ready_i,
  output logic                departure_drop_o,
  output logic                departure_mark_o,

  output logic [31:0]         average_o,   // the latest probes
  output logic [31:0]         probability_o,
  output logic                resting_o    // the average is zero
);

  aqm_oq_pkg::tag_t    tag;
  aqm_oq_pkg::ruling_t ruling;
  aqm_pkg::decision_t  arrival, departure;
  logic [1:0]          unused_room;
  logic                answered, mark, drop, at_head, departure_mark, departure_drop, unused;

  aqm_oq_fifo #(.Width(aqm_oq_pkg::TagWidth), .Depth(aqm_oq_pkg::StagingDepth)) u_tags (
    .clk_i, .rst_ni, .push_i(asked_i), .data_i(tag_i), .room_o(tag_room_o),
    .valid_o(ready_o), .ready_i(valid_i), .data_o(tag)
  );

  assign answered  = valid_i && ready_o;
  assign arrival   = tag.obey ? response_i.arrival : aqm_pkg::Pass;
  assign departure = tag.obey ? response_i.departure : aqm_pkg::Pass;
  assign drop      = (arrival.verdict & aqm_pkg::VerdictDrop) != '0;
  assign mark      = arrival.verdict == aqm_pkg::VerdictMark;
  assign at_head   = arrival.at_head;
  assign unused    = ^{response_i, arrival, departure};

  assign departure_mark = departure.verdict == aqm_pkg::VerdictMark;
  assign departure_drop = (departure.verdict & aqm_pkg::VerdictDrop) != '0
                        || (departure_mark && !tag.departure_capable);

  always_comb begin
    ruling.reserved  = tag.reserved;
    ruling.counted   = tag.counted;
    ruling.keep      = drop ? at_head && tag.reserved : tag.counted && (!mark || at_head || tag.arrival_capable);
    ruling.mark      = mark && !at_head;
    ruling.head_mark = mark && at_head;
    ruling.head_drop = drop && at_head;
  end

  aqm_oq_fifo #(.Width(aqm_oq_pkg::RulingWidth), .Depth(aqm_oq_pkg::StagingDepth)) u_arrivals (
    .clk_i, .rst_ni, .push_i(answered && tag.arrival), .data_i(ruling), .room_o(unused_room[0]),
    .valid_o(arrival_valid_o), .ready_i(arrival_ready_i), .data_o(arrival_o)
  );

  aqm_oq_fifo #(.Width(2), .Depth(aqm_oq_pkg::LeavingDepth)) u_departures (
    .clk_i, .rst_ni, .push_i(answered && tag.departure), .room_o(unused_room[1]),
    .data_i({departure_drop, departure_mark}),
    .valid_o(departure_valid_o), .ready_i(departure_ready_i), .data_o({departure_drop_o, departure_mark_o})
  );

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      average_o     <= '0;
      probability_o <= '0;
      resting_o     <= 1'b1;
    end else if (answered && !tag.write) begin
      average_o     <= response_i.average;
      probability_o <= response_i.probability;
      resting_o     <= response_i.average == '0;
    end
  end

`ifdef AQM_ASSERT
  KeptArrivalHasSpace_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    answered && tag.arrival && ruling.keep |-> tag.reserved);
`endif

endmodule
