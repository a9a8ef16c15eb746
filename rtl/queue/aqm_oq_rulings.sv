// Turns a core's responses into what the port does, in one FIFO for the store and one for the reader.
//
// The port stays sound whatever the core answers: a packet with no room is dropped, and so is one
// that cannot take its mark.
module aqm_oq_rulings #(
  parameter int Queues = 1
) (
  input  logic                clk_i,
  input  logic                rst_ni,
  input  logic                asked_i,     // the core takes a beat
  input  aqm_oq_pkg::tag_t    tag_i,
  output logic                tag_room_o,

  input  logic                valid_i,
  output logic                ready_o,
  input  aqm_pkg::response_t  response_i,

  output logic                answer_valid_o,
  input  logic                answer_ready_i,
  output aqm_oq_pkg::answer_t answer_o,
  output logic                departure_valid_o,
  input  logic                departure_ready_i,
  output logic                departure_drop_o,
  output logic                departure_mark_o,

  output logic [31:0]         average_o,   // the latest probes
  output logic [31:0]         probability_o
);

  localparam bit Linked = Queues > 1;

  aqm_oq_pkg::tag_t    tag;
  aqm_oq_pkg::ruling_t ruling;
  aqm_oq_pkg::answer_t answer;
  aqm_pkg::decision_t  given, arrival, departure;
  logic [9:0]          to_queue, next_queue;
  logic                has_tag, answer_room, has_room, answered, evicts, mark, drop, at_head;
  logic                departure_mark, departure_drop, unused_room, unused;

  aqm_oq_fifo #(.Width(aqm_oq_pkg::TagWidth), .Depth(aqm_oq_pkg::StagingDepth)) u_tags (
    .clk_i, .rst_ni, .push_i(asked_i), .data_i(tag_i), .room_o(tag_room_o),
    .valid_o(has_tag), .ready_i(valid_i && has_room), .data_o(tag)
  );

  // A ring's answers are bounded by its staging FIFO.
  assign has_room = !Linked || answer_room;
  assign ready_o  = has_tag && has_room;
  assign answered = valid_i && ready_o;

  assign to_queue   = aqm_pkg::queue_to_join(response_i);
  assign next_queue = aqm_pkg::queue_to_serve(response_i);

  // Among several queues, an eviction is the one verdict on a head. It is how the buffer overflows,
  // and the core has counted the arrival, so it is carried out even when signals are not.
  assign given     = response_i.arrival;
  assign evicts    = Linked && tag.arrival && given.evicts;
  assign arrival   = tag.obey || evicts ? given : aqm_pkg::Pass;
  assign departure = tag.obey ? response_i.departure : aqm_pkg::Pass;
  assign drop      = (arrival.verdict & aqm_pkg::VerdictDrop) != '0;
  assign mark      = arrival.verdict == aqm_pkg::VerdictMark;
  assign at_head   = Linked ? evicts : arrival.at_head;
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

  // The first queue stands in for one that does not exist.
  assign answer.arrival    = Linked && tag.arrival;
  assign answer.departure  = Linked && tag.departure;
  assign answer.to_queue   = Linked && 32'(to_queue) < Queues ? to_queue : '0;
  assign answer.next_queue = Linked && 32'(next_queue) < Queues ? next_queue : '0;
  assign answer.ruling     = ruling;

  aqm_oq_fifo #(
    .Width(aqm_oq_pkg::AnswerWidth), .Depth(Linked ? aqm_oq_pkg::PendingDepth : aqm_oq_pkg::StagingDepth)
  ) u_answers (
    .clk_i, .rst_ni, .push_i(answered && (Linked ? !tag.write : tag.arrival)), .data_i(answer),
    .room_o(answer_room), .valid_o(answer_valid_o), .ready_i(answer_ready_i), .data_o(answer_o)
  );

  aqm_oq_fifo #(.Width(2), .Depth(aqm_oq_pkg::LeavingDepth)) u_departures (
    .clk_i, .rst_ni, .push_i(answered && tag.departure), .room_o(unused_room),
    .data_i({departure_drop, departure_mark}),
    .valid_o(departure_valid_o), .ready_i(departure_ready_i), .data_o({departure_drop_o, departure_mark_o})
  );

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      average_o     <= '0;
      probability_o <= '0;
    end else if (answered && !tag.write) begin
      average_o     <= response_i.average;
      probability_o <= response_i.probability;
    end
  end

`ifdef AQM_ASSERT
  KeptArrivalHasSpace_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    answered && tag.arrival && ruling.keep |-> tag.reserved);
`endif

endmodule
