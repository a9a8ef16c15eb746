// A fixed curve of two pieces: from 0 at min up to max, and from the knee at max up to dmax.
module aqm_two_ramps (
  input  logic            clk_i,
  input  logic            rst_ni,
  input  aqm_pkg::write_t write_i,
  input  logic [31:0]     average_i,  // Q16.16
  input  logic [16:0]     knee_i,     // Q1.16, constant
  output logic            upper_o,    // the average has reached max; one clock before zone_o
  output aqm_pkg::zone_t  zone_o      // TwoRampsLatency after average_i
);

  logic [31:0] min, max, dmax;
  logic [16:0] lower_slope, upper_slope, probability;
  logic [4:0]  lower_scale, upper_scale;
  logic        below, above;

  aqm_register #(.Address(aqm_addr_pkg::GredMin), .Width(32)) u_min (
    .clk_i, .rst_ni, .write_i, .value_o(min)
  );
  aqm_register #(.Address(aqm_addr_pkg::GredMax), .Width(32)) u_max (
    .clk_i, .rst_ni, .write_i, .value_o(max)
  );
  aqm_register #(.Address(aqm_addr_pkg::GredScale), .Width(5)) u_lower_scale (
    .clk_i, .rst_ni, .write_i, .value_o(lower_scale)
  );
  aqm_register #(.Address(aqm_addr_pkg::GredSlope), .Width(17)) u_lower_slope (
    .clk_i, .rst_ni, .write_i, .value_o(lower_slope)
  );
  aqm_register #(.Address(aqm_addr_pkg::GredDmax), .Width(32)) u_dmax (
    .clk_i, .rst_ni, .write_i, .value_o(dmax)
  );
  aqm_register #(.Address(aqm_addr_pkg::GredUpperScale), .Width(5)) u_upper_scale (
    .clk_i, .rst_ni, .write_i, .value_o(upper_scale)
  );
  aqm_register #(.Address(aqm_addr_pkg::GredUpperSlope), .Width(17)) u_upper_slope (
    .clk_i, .rst_ni, .write_i, .value_o(upper_slope)
  );

  // Both pieces share one ramp, which takes its offset, slope and base in successive clocks.
  logic [32:0] from_min_s1_q, from_max_s1_q;
  logic [31:0] offset_s2_q;
  logic [4:0]  scale_s2_q;
  logic [16:0] slope_s3_q, base_s4_q;
  logic        below_min, below_max, past_dmax_s1_q, lower_s2_q, lower_s3_q, lower_s4_q;

  // Bit 32 of a difference is its borrow.
  assign below_min = from_min_s1_q[32];
  assign below_max = from_max_s1_q[32];

  always_ff @(posedge clk_i) begin
    from_min_s1_q  <= 33'(average_i) - 33'(min);
    from_max_s1_q  <= 33'(average_i) - 33'(max);
    past_dmax_s1_q <= average_i >= dmax;

    lower_s2_q  <= below_max;
    offset_s2_q <= below_max ? from_min_s1_q[31:0] : from_max_s1_q[31:0];
    scale_s2_q  <= below_max ? lower_scale : upper_scale;

    lower_s3_q <= lower_s2_q;
    slope_s3_q <= lower_s2_q ? lower_slope : upper_slope;

    lower_s4_q <= lower_s3_q;
    base_s4_q  <= lower_s3_q ? 17'd0 : knee_i;
  end

  localparam int SideLatency = aqm_red_pkg::TwoRampsLatency - aqm_red_pkg::CompareLatency;

  aqm_delay #(.Width(2), .Clocks(SideLatency)) u_side (
    .clk_i, .data_i({below_min, past_dmax_s1_q && !below_max}), .data_o({below, above})
  );

  aqm_ramp u_ramp (
    .clk_i,
    .offset_i     (offset_s2_q),
    .scale_i      (scale_s2_q),
    .slope_i      (slope_s3_q),
    .base_i       (base_s4_q),
    .probability_o(probability)
  );

  assign upper_o            = !lower_s4_q;
  assign zone_o.below       = below;
  assign zone_o.above       = above;
  assign zone_o.probability = probability;

`ifdef AQM_ASSERT
  LowerPieceStartsAtZero_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    !upper_o |-> base_s4_q == '0);
`endif

endmodule
