// A fixed curve of two pieces: from 0 at min up to max, and from the knee at max up to dmax.
module aqm_two_ramps (
  input  logic            clk_i,
  input  logic            rst_ni,
  input  aqm_pkg::write_t write_i,
  input  logic [31:0]     average_i,  // Q16.16
  input  logic [16:0]     knee_i,     // Q1.16, constant
  output logic            upper_o,    // the average has reached max; four clocks after average_i
  output aqm_pkg::zone_t  zone_o      // five clocks after average_i
);

  logic [31:0] min, max, dmax;
  logic [16:0] lower_slope, upper_slope, probability;
  logic [4:0]  lower_scale, upper_scale;
  logic        below, above;

  aqm_register #(.Address(4), .Width(32)) u_min (.clk_i, .rst_ni, .write_i, .value_o(min));
  aqm_register #(.Address(5), .Width(32)) u_max (.clk_i, .rst_ni, .write_i, .value_o(max));
  aqm_register #(.Address(6), .Width(5)) u_lower_scale (.clk_i, .rst_ni, .write_i, .value_o(lower_scale));
  aqm_register #(.Address(7), .Width(17)) u_lower_slope (.clk_i, .rst_ni, .write_i, .value_o(lower_slope));
  aqm_register #(.Address(8), .Width(32)) u_dmax (.clk_i, .rst_ni, .write_i, .value_o(dmax));
  aqm_register #(.Address(10), .Width(5)) u_upper_scale (.clk_i, .rst_ni, .write_i, .value_o(upper_scale));
  aqm_register #(.Address(11), .Width(17)) u_upper_slope (.clk_i, .rst_ni, .write_i, .value_o(upper_slope));

  // Both pieces share one ramp. Bit 32 of a difference says that the average is the lesser.
  logic [32:0] from_min_q, from_max_q;
  logic [31:0] offset_q;
  logic [16:0] slope_q, base_q;
  logic [4:0]  scale_q;
  logic [2:0]  lower_q;
  logic        past_dmax_q;

  always_ff @(posedge clk_i) begin
    from_min_q  <= 33'(average_i) - 33'(min);
    from_max_q  <= 33'(average_i) - 33'(max);
    past_dmax_q <= average_i >= dmax;

    lower_q  <= {lower_q[1:0], from_max_q[32]};
    offset_q <= from_max_q[32] ? from_min_q[31:0] : from_max_q[31:0];
    scale_q  <= from_max_q[32] ? lower_scale : upper_scale;
    slope_q  <= lower_q[0] ? lower_slope : upper_slope;
    base_q   <= lower_q[1] ? 17'd0 : knee_i;
  end

  aqm_delay #(.Width(2), .Clocks(4)) u_side (
    .clk_i, .data_i({from_min_q[32], past_dmax_q && !from_max_q[32]}), .data_o({below, above})
  );

  aqm_ramp u_ramp (
    .clk_i, .offset_i(offset_q), .scale_i(scale_q), .slope_i(slope_q), .base_i(base_q), .probability_o(probability)
  );

  assign upper_o = !lower_q[2];
  assign zone_o  = {below, above, probability};

endmodule
