// One of MVAC's three estimates, theta, with the multiplier that serves it.
//
// A start multiplies phi_i by theta, by phi_i itself or by the gain. term_o is the product from done_o
// on. The gain's product is added to theta, which is ready 2 clocks after done_o.
module aqm_mvac_lane #(
  parameter int Initial = 0,  // all three are Q4.20
  parameter int Low     = 0,
  parameter int High    = 0
) (
  input  logic        clk_i,
  input  logic        rst_ni,
  input  logic        start_i,
  input  logic        square_i,  // both hold from start_i until theta is ready
  input  logic        learn_i,
  input  logic [23:0] phi_i,     // signed Q4.20
  input  logic [29:0] gain_i,    // signed Q10.20
  output logic        done_o,
  output logic [28:0] term_o,    // signed Q9.20; a product with the gain may not fit
  output logic [23:0] theta_o    // signed Q4.20
);

  logic [29:0]        factor_q;
  logic [33:0]        product;  // signed Q14.20, rounded to nearest
  logic [19:0]        unused_low;
  logic signed [33:0] unclamped_s1_q;
  logic               learnt_s1_q, too_low, too_high;

  aqm_multiplier #(.WidthA(30), .WidthB(24)) u_multiplier (
    .clk_i, .rst_ni, .start_i, .done_o, .a_i(factor_q), .b_i(phi_i), .addend_i(30'h80000),
    .product_o({product, unused_low})
  );

  assign term_o   = product[28:0];
  assign too_low  = unclamped_s1_q < 34'(Low);
  assign too_high = unclamped_s1_q > 34'(High);

  always_ff @(posedge clk_i) begin
    if (start_i) begin
      if (learn_i) factor_q <= gain_i;
      else if (square_i) factor_q <= {{6{phi_i[23]}}, phi_i};
      else factor_q <= {{6{theta_o[23]}}, theta_o};
    end
    if (done_o) unclamped_s1_q <= product + {{10{theta_o[23]}}, theta_o};
    if (!rst_ni) begin
      learnt_s1_q <= 1'b0;
      theta_o     <= 24'(Initial);
    end else begin
      learnt_s1_q <= done_o && learn_i;
      if (learnt_s1_q) theta_o <= too_low ? 24'(Low) : too_high ? 24'(High) : unclamped_s1_q[23:0];
    end
  end

`ifdef AQM_ASSERT
  initial begin
    BoundsFit_A: assert (Low >= -(1 << 23) && High < 1 << 23);
    InitialWithinBounds_A: assert (Low <= Initial && Initial <= High);
  end

  ThetaWithinBounds_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    $signed(theta_o) >= 24'(Low) && $signed(theta_o) <= 24'(High));
`endif

endmodule
