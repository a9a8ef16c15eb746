// Adds a step to a probability, and keeps the sum between 0 and 1. Two clocks.
module aqm_probability_sum (
  input  logic        clk_i,
  input  logic [31:0] probability_i,  // Q1.31
  input  logic [32:0] step_i,         // Q2.31, two's complement
  output logic [31:0] probability_o
);

  localparam logic [31:0] One = 32'h8000_0000;

  logic [33:0] sum_s1_q;
  logic [31:0] clamped;
  logic        negative, one_or_more;

  assign negative    = sum_s1_q[33];
  assign one_or_more = sum_s1_q[32:31] != '0;
  assign clamped     = negative ? '0 : one_or_more ? One : 32'(sum_s1_q[30:0]);

  always_ff @(posedge clk_i) begin
    sum_s1_q      <= 34'(probability_i) + {step_i[32], step_i};
    probability_o <= clamped;
  end

`ifdef AQM_ASSERT
  ClampsOnlyOutside_A: assert property (@(posedge clk_i)
    sum_s1_q <= 34'(One) ? clamped == sum_s1_q[31:0] : clamped == '0 || clamped == One);
`endif

endmodule
