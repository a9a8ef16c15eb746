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
  logic [31:0]     average, min, max, dmax;
  logic [16:0]     lower_slope, upper_slope, max_p, probability;
  logic [4:0]      lower_scale, upper_scale;
  logic            below, above;

  aqm_red_base #(.CurveLatency(5)) u_base (
    .*, .write_o(write), .average_o(average), .zone_i({below, above, probability})
  );

  aqm_register #(.Address(4), .Width(32)) u_min (.clk_i, .rst_ni, .write_i(write), .value_o(min));
  aqm_register #(.Address(5), .Width(32)) u_max (.clk_i, .rst_ni, .write_i(write), .value_o(max));
  aqm_register #(.Address(6), .Width(5)) u_lower_scale (.clk_i, .rst_ni, .write_i(write), .value_o(lower_scale));
  aqm_register #(.Address(7), .Width(17)) u_lower_slope (.clk_i, .rst_ni, .write_i(write), .value_o(lower_slope));
  aqm_register #(.Address(8), .Width(32)) u_dmax (.clk_i, .rst_ni, .write_i(write), .value_o(dmax));
  aqm_register #(.Address(9), .Width(17)) u_max_p (.clk_i, .rst_ni, .write_i(write), .value_o(max_p));
  aqm_register #(.Address(10), .Width(5)) u_upper_scale (.clk_i, .rst_ni, .write_i(write), .value_o(upper_scale));
  aqm_register #(.Address(11), .Width(17)) u_upper_slope (.clk_i, .rst_ni, .write_i(write), .value_o(upper_slope));

  // Both pieces share one ramp. Bit 32 of a difference says that the average is the lesser.
  logic [32:0] from_min_q, from_max_q;
  logic [31:0] offset_q;
  logic [16:0] slope_q, base_q;
  logic [4:0]  scale_q;
  logic [1:0]  lower_q;
  logic        past_dmax_q;

  always_ff @(posedge clk_i) begin
    from_min_q  <= 33'(average) - 33'(min);
    from_max_q  <= 33'(average) - 33'(max);
    past_dmax_q <= average >= dmax;

    lower_q  <= {lower_q[0], from_max_q[32]};
    offset_q <= from_max_q[32] ? from_min_q[31:0] : from_max_q[31:0];
    scale_q  <= from_max_q[32] ? lower_scale : upper_scale;
    slope_q  <= lower_q[0] ? lower_slope : upper_slope;
    base_q   <= lower_q[1] ? 17'd0 : max_p;
  end

  aqm_delay #(.Width(2), .Clocks(4)) u_side (
    .clk_i, .data_i({from_min_q[32], past_dmax_q && !from_max_q[32]}), .data_o({below, above})
  );

  aqm_ramp u_ramp (
    .clk_i, .offset_i(offset_q), .scale_i(scale_q), .slope_i(slope_q), .base_i(base_q), .probability_o(probability)
  );

endmodule
