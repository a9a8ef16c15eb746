// Three-section RED. With x = (avg - min)/(max - min), p/max_p is 9*x^3 in the first third, x in
// the second and 1 - 9*(1 - x)^3 in the last.
module aqm_tred (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o
);

  localparam int ShapeLatency = 6;  // from the position to shape_s10_q
  localparam int CurveLatency = aqm_red_pkg::CompareLatency + aqm_red_pkg::RampLatency +
                                ShapeLatency + aqm_red_pkg::LineLatency;

  aqm_pkg::write_t write;
  aqm_pkg::beat_t  unused_beat;
  aqm_pkg::zone_t  zone;
  logic [31:0]     average, min, max;
  logic [32:0]     offset_s1_q;  // bit 32 is the borrow
  logic [16:0]     max_p, position_s4, probability;
  logic            below_min, above_s1_q, below, above;

  aqm_red_base #(.CurveLatency(CurveLatency)) u_base (
    .*, .write_o(write), .beat_o(unused_beat), .average_o(average), .zone_i(zone), .state_i(16'd0)
  );

  aqm_register #(.Address(aqm_addr_pkg::TredMaxP), .Width(17)) u_max_p (
    .clk_i, .rst_ni, .write_i(write), .value_o(max_p)
  );

  assign below_min = offset_s1_q[32];

  aqm_delay #(.Width(2), .Clocks(CurveLatency - aqm_red_pkg::CompareLatency)) u_side (
    .clk_i, .data_i({below_min, above_s1_q}), .data_o({below, above})
  );

  aqm_band u_band (
    .clk_i, .rst_ni,
    .write_i (write),
    .min_o   (min),
    .max_o   (max),
    .offset_i(offset_s1_q[31:0]),
    .height_o(position_s4)
  );

  // The curve is symmetric about its middle, so one half serves both. With t the distance from the
  // nearer end, that half is t*(3t)^2 up to a third and t beyond.
  localparam logic [15:0] Third = 16'd21845;

  logic [15:0] t_s5_q, t_s6_q, t_s7_q, t_s8_q, triple_s6_q, half_s9_q;  // Q0.16
  logic [31:0] square_s7_q, cube_s8_q;                                  // Q0.32
  logic [16:0] shape_s10_q;                                             // Q1.16
  logic [9:5]  mirrored_q;                                              // by stage
  logic [8:6]  linear_q;                                                // by stage
  logic        unused_fine;

  assign unused_fine = ^{square_s7_q[15:0], cube_s8_q[15:0]};

  always_ff @(posedge clk_i) begin
    offset_s1_q <= average - min;
    above_s1_q  <= average >= max;

    mirrored_q <= {mirrored_q[8:5], position_s4[16:15] != '0};
    t_s5_q     <= position_s4[15] ? -position_s4[15:0] : position_s4[15:0];

    linear_q    <= {linear_q[7:6], t_s5_q > Third};
    triple_s6_q <= t_s5_q + {t_s5_q[14:0], 1'b0};
    t_s6_q      <= t_s5_q;

    square_s7_q <= 32'(triple_s6_q) * 32'(triple_s6_q);
    t_s7_q      <= t_s6_q;

    cube_s8_q <= 32'(square_s7_q[31:16]) * 32'(t_s7_q);
    t_s8_q    <= t_s7_q;

    half_s9_q   <= linear_q[8] ? t_s8_q : cube_s8_q[31:16];
    shape_s10_q <= mirrored_q[9] ? aqm_red_pkg::Certain - 17'(half_s9_q) : 17'(half_s9_q);
  end

  aqm_line u_line (
    .clk_i, .position_i(shape_s10_q), .slope_i(max_p), .base_i(17'd0), .probability_o(probability)
  );

  assign zone.below       = below;
  assign zone.above       = above;
  assign zone.probability = probability;

`ifdef AQM_ASSERT
  DistanceAtMostHalf_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    t_s5_q <= 16'h8000);
  CubicStaysBelowLine_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    cube_s8_q[31:16] <= t_s8_q);
`endif

endmodule
