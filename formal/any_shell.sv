// Stands in for rtl/common/aqm_shell.sv. It gives a core's datapath any beats and any register
// writes that proof_pacing.sv allows, and makes the claims about each response.
//
//   `ON_ARRIVAL, `ON_DEPARTURE  bit N is set if the algorithm's table row lists decision N
//   `LOWER_ADDRESS, `LOWER_BITS the register of the lower threshold, if there is one
//   `LOWER_MEASURE              what is compared with it: `average` or `sojourn`
module aqm_shell #(
  parameter int Latency      = 1,
  parameter int UpdateClocks = 0
) (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o,

  output aqm_pkg::beat_t     beat_o,
  output aqm_pkg::write_t    write_o,
  input  aqm_pkg::response_t response_i
);

  // Tells the prover which real shell to prove.
  (* keep, latency = Latency, update_clocks = UpdateClocks *) logic shell_shape;

  logic started, go, may_tick, may_write, answer, due;

  proof_reset u_reset (.clk_i, .rst_ni, .rst_no(), .started_o(started));
  proof_pacing #(.Latency(Latency), .UpdateClocks(UpdateClocks)) u_pacing (
    .clk_i, .rst_ni, .beat_i(go), .tick_i(go && in_beat_i.flags.tick),
    .answer_o(answer), .may_tick_o(may_tick), .may_write_o(may_write)
  );

  assign go = in_valid_i && !in_beat_i.flags.write && (may_tick || !(in_beat_i.flags.tick || in_beat_i.flags.commit));

  assign beat_o  = {in_beat_i[255:8], go ? in_beat_i.flags : 8'd0};
  assign write_o = {
    in_valid_i && in_beat_i.flags.write && may_write, in_beat_i.address, in_beat_i.sojourn, in_beat_i.now
  };
  assign {in_ready_o, out_valid_o, out_response_o} = '0;

  // The beat that response_i answers.
  aqm_pkg::beat_t asked;
  logic [256*Latency-1:0] asked_q;

  always_ff @(posedge clk_i) asked_q <= (256 * Latency)'({asked_q, beat_o});

  assign asked = asked_q[256*Latency-1-:256];
  assign due   = started && answer;

  logic [7:0]  on_arrival, on_departure;
  logic [31:0] average, sojourn;

  assign on_arrival   = response_i.arrival;
  assign on_departure = response_i.departure;
  assign average      = response_i.average;
  assign sojourn      = asked.sojourn;

  // A packet gets a decision from the algorithm's list, and an absent packet gets none.
  localparam logic [255:0] ArrivalList = `ON_ARRIVAL, DepartureList = `ON_DEPARTURE;

  (* keep *) logic violates_decisions, reaches_decisions;

  assign violates_decisions = due && (
    on_arrival != aqm_pkg::Pass && !(asked.flags.arrival && ArrivalList[on_arrival]) ||
    on_departure != aqm_pkg::Pass && !(asked.flags.departure && DepartureList[on_departure]));
  assign reaches_decisions = due && on_arrival != aqm_pkg::Pass;

  // A mark at the head names no packet: the queue gives it to the first that can take one.
  logic marks_arrival, marks_departure;

  assign marks_arrival   = on_arrival[1:0] == aqm_pkg::EarlyMark[1:0] && (on_arrival & aqm_pkg::AtHead) == '0;
  assign marks_departure = on_departure[1:0] == aqm_pkg::EarlyMark[1:0] && (on_departure & aqm_pkg::AtHead) == '0;

  (* keep *) logic violates_ecn, reaches_ecn;

  assign violates_ecn = due &&
    (marks_arrival && asked.arrival.ecn == '0 || marks_departure && asked.departure.ecn == '0);
  assign reaches_ecn  = due && (marks_arrival || marks_departure);

  (* keep *) logic violates_probability, reaches_probability;

  assign violates_probability = due && response_i.probability > 32'h8000_0000;
  assign reaches_probability  = due && response_i.probability != '0;

  // While no backlog has passed 255 packets or 255 KiB, nor does the average.
  // ewma_proof.sv has the general bound.
  logic backlog_was_large_q;

  always_ff @(posedge clk_i) begin
    if (!rst_ni) backlog_was_large_q <= 1'b0;
    else if (go && (beat_o.packets > 16'd255 || beat_o.bytes > 27'd255 << 10)) backlog_was_large_q <= 1'b1;
  end

  (* keep *) logic violates_average, reaches_average;

  assign violates_average = due && !backlog_was_large_q && average > 32'd255 << 16;
  assign reaches_average  = due && !backlog_was_large_q && average != '0;

`ifdef LOWER_ADDRESS
  logic [`LOWER_BITS-1:0] lower_q;
  logic                   signals;

  always_ff @(posedge clk_i) begin
    if (!rst_ni) lower_q <= '0;
    else if (write_o.valid && write_o.address == `LOWER_ADDRESS) lower_q <= write_o.value[`LOWER_BITS-1:0];
  end

  assign signals = on_arrival[3:2] == aqm_pkg::EarlyDrop[3:2] || on_departure[3:2] == aqm_pkg::EarlyDrop[3:2];

  (* keep *) logic violates_threshold, reaches_threshold;

  assign violates_threshold = due && signals && `LOWER_MEASURE < lower_q;
  assign reaches_threshold  = due && signals && lower_q != '0;
`endif

endmodule
