// Modified RED: a forced drop needs the backlog at max too. Otherwise RED's ramp goes on, up to 1.
//
// The host sets the upper ramp to continue the lower one, and dmax to where they reach 1.
module aqm_mred (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o
);

  aqm_pkg::write_t write;
  aqm_pkg::beat_t  beat;
  aqm_pkg::zone_t  ramps, zone_q;
  logic [31:0]     average, sample, max;
  logic [16:0]     max_p;
  logic            in_bytes, upper, backlog_high, forced_q;

  aqm_red_base #(.CurveLatency(6)) u_base (
    .*, .write_o(write), .beat_o(beat), .average_o(average), .zone_i(zone_q), .state_i(16'd0)
  );

  aqm_register #(.Address(1), .Width(1)) u_in_bytes (.clk_i, .rst_ni, .write_i(write), .value_o(in_bytes));
  aqm_register #(.Address(5), .Width(32)) u_max (.clk_i, .rst_ni, .write_i(write), .value_o(max));
  aqm_register #(.Address(9), .Width(17)) u_max_p (.clk_i, .rst_ni, .write_i(write), .value_o(max_p));

  aqm_sample u_sample (.beat_i(beat), .in_bytes_i(in_bytes), .sample_o(sample));
  aqm_delay #(.Width(1), .Clocks(6)) u_backlog (.clk_i, .data_i(sample >= max), .data_o(backlog_high));

  aqm_two_ramps u_ramps (
    .clk_i, .rst_ni, .write_i(write), .average_i(average), .knee_i(max_p), .upper_o(upper), .zone_o(ramps)
  );

  always_ff @(posedge clk_i) begin
    forced_q <= upper && backlog_high;
    zone_q   <= {ramps.below, forced_q, ramps.above ? 17'h10000 : ramps.probability};
  end

endmodule
