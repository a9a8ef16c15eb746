// Signals every arrival that finds `threshold` packets waiting. main.rs has its golden model.
module step_marker (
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
  aqm_pkg::write_t write;
  logic [15:0]     threshold;
  logic [7:0]      decision_q;
  logic            unused_beat;

  assign unused_beat = ^beat;

  aqm_shell #(.Latency(1)) u_shell (.*, .beat_o(beat), .write_o(write), .response_i({120'd0, decision_q}));
  aqm_register #(.Address(0), .Width(16)) u_threshold (.clk_i, .rst_ni, .write_i(write), .value_o(threshold));

  always_ff @(posedge clk_i) begin
    if (!beat.flags.arrival) decision_q <= aqm_pkg::Pass;
    else if (beat.flags.full) decision_q <= aqm_pkg::Overflow;
    else if (beat.packets < threshold) decision_q <= aqm_pkg::Pass;
    else decision_q <= beat.arrival.ecn != 2'd0 ? aqm_pkg::EarlyMark : aqm_pkg::EarlyDrop;
  end

endmodule
