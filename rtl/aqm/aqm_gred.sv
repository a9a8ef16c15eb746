// Gentle RED: RED's ramp up to max, then a second from max_p up to 1 at dmax.
module aqm_gred (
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
  aqm_pkg::beat_t  unused_beat;
  aqm_pkg::zone_t  zone;
  logic [31:0]     average;
  logic [16:0]     max_p;
  logic            unused_upper;

  aqm_red_base #(.CurveLatency(aqm_red_pkg::TwoRampsLatency)) u_base (
    .*, .write_o(write), .beat_o(unused_beat), .average_o(average), .zone_i(zone), .state_i(16'd0)
  );

  aqm_register #(.Address(aqm_addr_pkg::GredMaxP), .Width(17)) u_max_p (
    .clk_i, .rst_ni, .write_i(write), .value_o(max_p)
  );

  aqm_two_ramps u_ramps (
    .clk_i, .rst_ni,
    .write_i  (write),
    .average_i(average),
    .knee_i   (max_p),
    .upper_o  (unused_upper),
    .zone_o   (zone)
  );

endmodule
