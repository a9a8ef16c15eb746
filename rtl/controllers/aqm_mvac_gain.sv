// MVAC's learning gain: k = -g*miss/norm, towards zero, and below 512 in size.
module aqm_mvac_gain (
  input  logic        clk_i,
  input  logic        rst_ni,
  input  logic [16:0] step_i,    // g, Q1.16
  input  logic        scale_i,   // starts g*miss
  input  logic [26:0] miss_i,    // signed Q7.20, read with scale_i
  input  logic        divide_i,  // 20 or more clocks after scale_i
  input  logic [27:0] norm_i,    // Q8.20; must hold until done_o
  output logic        done_o,    // 31 clocks after divide_i
  output logic [29:0] gain_o     // signed Q10.20, from the clock after done_o
);

  logic [26:0] miss_q, magnitude_q;  // the second is |g*miss|
  logic [28:0] scaled, quotient, limited;
  logic [15:0] unused_low;
  logic        negative, overflow, unused_done, unused_sign;

  aqm_multiplier #(.WidthA(27), .WidthB(18)) u_scale (
    .clk_i, .rst_ni, .start_i(scale_i), .a_i(miss_q), .b_i({1'b0, step_i}), .addend_i(27'h8000),
    .done_o(unused_done), .product_o({scaled, unused_low})
  );

  aqm_divider #(.DividendWidth(27), .DivisorWidth(28), .QuotientWidth(29), .Fraction(20)) u_divide (
    .clk_i, .rst_ni, .done_o, .start_i(divide_i), .dividend_i(magnitude_q), .divisor_i(norm_i),
    .overflow_o(overflow), .quotient_o(quotient)
  );

  assign {unused_sign, negative} = scaled[28:27];
  assign limited                 = overflow ? '1 : quotient;

  always_ff @(posedge clk_i) begin
    if (scale_i) miss_q <= miss_i;
    magnitude_q <= (scaled[26:0] ^ {27{negative}}) + 27'(negative);
    if (done_o) gain_o <= (30'(limited) ^ {30{!negative}}) + {29'd0, !negative};
  end

`ifdef AQM_ASSERT
  GainOpposesTheMiss_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    done_o |=> gain_o == '0 || gain_o[29] != $past(negative));
`endif

endmodule
