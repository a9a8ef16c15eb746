// Random Early Detection: p = max_p*(avg - min)/(max - min) between the thresholds.
module aqm_red (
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
  logic [31:0]     average, min, max, offset_q;
  logic [16:0]     slope, probability;
  logic [4:0]      scale;
  logic            below, above;

  aqm_red_base #(.CurveLatency(4)) u_base (
    .*, .write_o(write), .average_o(average), .zone_i({below, above, probability})
  );

  aqm_register #(.Address(4), .Width(32)) u_min (.clk_i, .rst_ni, .write_i(write), .value_o(min));
  aqm_register #(.Address(5), .Width(32)) u_max (.clk_i, .rst_ni, .write_i(write), .value_o(max));
  aqm_register #(.Address(6), .Width(5)) u_scale (.clk_i, .rst_ni, .write_i(write), .value_o(scale));
  aqm_register #(.Address(7), .Width(17)) u_slope (.clk_i, .rst_ni, .write_i(write), .value_o(slope));

  always_ff @(posedge clk_i) offset_q <= average - min;

  aqm_delay #(.Width(2), .Clocks(4)) u_side (.clk_i, .data_i({average < min, average >= max}), .data_o({below, above}));

  aqm_ramp u_ramp (
    .clk_i, .offset_i(offset_q), .scale_i(scale), .slope_i(slope), .base_i(17'd0), .probability_o(probability)
  );

endmodule
