// p = base + slope*position, rounded to nearest and at most 1. Two clocks.
module aqm_line #(
  parameter int Point = 16  // the slope's fraction bits: 15 or 16
) (
  input  logic        clk_i,
  input  logic [16:0] position_i,    // Q1.16, at most 1
  input  logic [16:0] slope_i,
  input  logic [16:0] base_i,        // Q1.16; one clock after position_i
  output logic [16:0] probability_o  // Q1.16
);

  logic [32:0]      product_s1_q;
  logic [18:0]      sum;
  logic [16:0]      clamped;
  logic [Point-1:0] unused_fine;

  // The base and the rounding half make one addend, so that the sum fits inside a DSP block.
  assign {sum, unused_fine} = (Point + 19)'(product_s1_q) +
                              {2'd0, base_i, 1'b1, {(Point - 1){1'b0}}};
  assign clamped = sum[18:16] != '0 ? 17'h10000 : sum[16:0];

  always_ff @(posedge clk_i) begin
    product_s1_q  <= 33'(position_i) * 33'(slope_i);
    probability_o <= clamped;
  end

`ifdef AQM_ASSERT
  initial begin
    PointLegal_A: assert (Point == 15 || Point == 16);
  end

  AtMostOne_A: assert property (@(posedge clk_i)
    clamped <= 17'h10000);
`endif

endmodule
