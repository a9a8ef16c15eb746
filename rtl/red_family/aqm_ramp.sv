// One straight piece of a drop curve: p = base + rise*offset/span, at most 1. Three clocks.
//
// The host shifts the span up until it fills 32 bits and stores the slope for that, so there is no
// divider and the precision is the same for any span.
module aqm_ramp (
  input  logic        clk_i,
  input  logic [31:0] offset_i,      // Q16.16, from the foot of the ramp
  input  logic [4:0]  scale_i,       // leading zeros of the span
  input  logic [16:0] slope_i,       // Q2.15; one clock after offset_i
  input  logic [16:0] base_i,        // Q1.16; two clocks after offset_i
  output logic [16:0] probability_o  // Q1.16
);

  logic [15:0] position, position_q, unused_fine;
  logic [32:0] product_q;
  logic [18:0] sum;
  logic        unused_product;

  assign {position, unused_fine} = offset_i << scale_i;
  assign unused_product          = ^product_q[13:0];

  // Q0.16 times Q2.15 is Q2.31; bit 14 rounds it to Q2.16.
  assign sum = 19'(base_i) + 19'(product_q[32:15]) + 19'(product_q[14]);

  always_ff @(posedge clk_i) begin
    position_q    <= position;
    product_q     <= 33'(position_q) * 33'(slope_i);
    probability_o <= sum[18:16] != '0 ? 17'h10000 : sum[16:0];
  end

endmodule
