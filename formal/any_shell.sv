// Stands in for rtl/common/aqm_shell.sv. It gives a core's datapath any beats and any register
// writes that proof_pacing.sv allows, and holds each response to the claims.
// Its outputs at the core's ports are undriven, and so take any value.
module aqm_shell #(
  parameter int Latency      = 1,
  parameter int UpdateClocks = 0,
  parameter int BeatClocks   = 1   // not kept to, which only adds behaviour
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
  (* keep, latency = Latency, update_clocks = UpdateClocks, beat_clocks = BeatClocks *) logic shell_shape;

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

  // The beat that response_i answers.
  aqm_pkg::beat_t asked;
  logic [256*Latency-1:0] asked_q;

  always_ff @(posedge clk_i) asked_q <= (256 * Latency)'({asked_q, beat_o});

  assign asked = asked_q[256*Latency-1-:256];

  assign due = started && answer;

  response_claims u_claims (.clk_i, .rst_ni, .response_i, .sent_i(go), .beat_i(beat_o), .due_i(due), .asked_i(asked));
  threshold_claim u_threshold (.clk_i, .rst_ni, .response_i, .write_i(write_o), .due_i(due), .sojourn_i(asked.sojourn));

endmodule
