// What must hold of the response to a beat.
//
//   `ON_ARRIVAL, `ON_DEPARTURE  bit N is set if the algorithm's table row lists decision N
//   `MASK                       the bits of a response that count
module response_claims (
  input logic               clk_i,
  input logic               rst_ni,
  input logic               sent_i,     // the core takes beat_i
  input aqm_pkg::beat_t     beat_i,
  input logic               due_i,      // response_i answers asked_i
  input aqm_pkg::beat_t     asked_i,
  input aqm_pkg::response_t response_i
);

  logic [7:0]  on_arrival, on_departure;
  logic [31:0] average;

  assign {on_departure, on_arrival} = 16'(response_i & `MASK);
  assign average = response_i.average;

  // A packet gets a decision from the algorithm's list, and an absent packet gets none.
  localparam logic [255:0] ArrivalList = `ON_ARRIVAL, DepartureList = `ON_DEPARTURE;

  (* keep *) logic violates_decisions, reaches_decisions;

  assign violates_decisions = due_i && (
    on_arrival != aqm_pkg::Pass && !(asked_i.flags.arrival && ArrivalList[on_arrival]) ||
    on_departure != aqm_pkg::Pass && !(asked_i.flags.departure && DepartureList[on_departure]));
  assign reaches_decisions = due_i && on_arrival != aqm_pkg::Pass;

  // A mark at the head names no packet: the queue gives it to the first that can take one.
  logic marks_arrival, marks_departure;

  assign marks_arrival   = on_arrival[1:0] == aqm_pkg::EarlyMark[1:0] && (on_arrival & aqm_pkg::AtHead) == '0;
  assign marks_departure = on_departure[1:0] == aqm_pkg::EarlyMark[1:0] && (on_departure & aqm_pkg::AtHead) == '0;

  (* keep *) logic violates_ecn, reaches_ecn;

  assign violates_ecn = due_i &&
    (marks_arrival && asked_i.arrival.ecn == '0 || marks_departure && asked_i.departure.ecn == '0);
  assign reaches_ecn  = due_i && (marks_arrival || marks_departure);

  (* keep *) logic violates_probability, reaches_probability;

  assign violates_probability = due_i && response_i.probability > 32'h8000_0000;
  assign reaches_probability  = due_i && response_i.probability != '0;

  // While no backlog has passed 255 packets or 255 KiB, nor does the average.
  // ewma_proof.sv has the general bound.
  logic backlog_was_large_q;

  always_ff @(posedge clk_i) begin
    if (!rst_ni) backlog_was_large_q <= 1'b0;
    else if (sent_i && (beat_i.packets > 16'd255 || beat_i.bytes > 27'd255 << 10)) backlog_was_large_q <= 1'b1;
  end

  (* keep *) logic violates_average, reaches_average;

  assign violates_average = due_i && !backlog_was_large_q && average > 32'd255 << 16;
  assign reaches_average  = due_i && !backlog_was_large_q && average != '0;

endmodule
