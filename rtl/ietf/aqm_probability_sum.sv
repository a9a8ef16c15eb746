// Adds a step to a probability, and keeps the sum between 0 and 1. Two clocks.
module aqm_probability_sum (
  input  logic        clk_i,
  input  logic [31:0] probability_i,  // Q1.31
  input  logic [32:0] step_i,         // Q2.31, two's complement
  output logic [31:0] probability_o
);

  logic [33:0] sum_q;

  always_ff @(posedge clk_i) begin
    sum_q <= 34'(probability_i) + {step_i[32], step_i};
    if (sum_q[33]) probability_o <= '0;
    else probability_o <= sum_q[32:31] != '0 ? 32'h8000_0000 : 32'(sum_q[30:0]);
  end

endmodule
