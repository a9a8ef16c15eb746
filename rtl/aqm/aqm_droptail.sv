// Drop-tail: only a full buffer drops.
module aqm_droptail (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o
);

  aqm_pkg::beat_t  beat;
  aqm_pkg::write_t unused_write;
  logic [7:0]      decision_q;
  logic            unused_beat;

  assign unused_beat = ^beat;

  aqm_shell #(.Latency(1)) u_shell (.*, .beat_o(beat), .write_o(unused_write), .response_i({120'd0, decision_q}));

  always_ff @(posedge clk_i) decision_q <= beat.flags.arrival && beat.flags.full ? aqm_pkg::Overflow : aqm_pkg::Pass;

endmodule
