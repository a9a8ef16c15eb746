// The registers of a fixed band from min to max, and the ramp across it. Three clocks.
module aqm_band (
  input  logic            clk_i,
  input  logic            rst_ni,
  input  aqm_pkg::write_t write_i,
  output logic [31:0]     min_o,     // Q16.16
  output logic [31:0]     max_o,     // Q16.16
  input  logic [31:0]     offset_i,  // Q16.16, from min
  output logic [16:0]     height_o   // Q1.16
);

  logic [16:0] slope;
  logic [4:0]  scale;

  aqm_register #(.Address(aqm_addr_pkg::RedMin), .Width(32)) u_min (
    .clk_i, .rst_ni, .write_i, .value_o(min_o)
  );
  aqm_register #(.Address(aqm_addr_pkg::RedMax), .Width(32)) u_max (
    .clk_i, .rst_ni, .write_i, .value_o(max_o)
  );
  aqm_register #(.Address(aqm_addr_pkg::RedScale), .Width(5)) u_scale (
    .clk_i, .rst_ni, .write_i, .value_o(scale)
  );
  aqm_register #(.Address(aqm_addr_pkg::RedSlope), .Width(17)) u_slope (
    .clk_i, .rst_ni, .write_i, .value_o(slope)
  );

  aqm_ramp u_ramp (
    .clk_i, .offset_i, .scale_i(scale), .slope_i(slope), .base_i(17'd0), .probability_o(height_o)
  );

endmodule
