// Rounds a count to index * 4^exponent, as aqm_codel_count holds it. Two clocks.
module aqm_codel_round (
  input  logic        clk_i,
  input  logic [15:0] count_i,
  output logic [9:0]  rounded_o  // {exponent, index}
);

  logic [2:0] exponent, exponent_s1_q;
  logic [6:0] index, index_s1_q;  // rounded down
  logic       half, half_s1_q;

  always_comb begin
    if (count_i[15]) {exponent, index, half} = {3'd5, 1'b0, count_i[15:9]};
    else if (count_i[14:13] != '0) {exponent, index, half} = {3'd4, count_i[14:7]};
    else if (count_i[12:11] != '0) {exponent, index, half} = {3'd3, count_i[12:5]};
    else if (count_i[10:9] != '0) {exponent, index, half} = {3'd2, count_i[10:3]};
    else if (count_i[8:7] != '0) {exponent, index, half} = {3'd1, count_i[8:1]};
    else {exponent, index, half} = {3'd0, count_i[6:0], 1'b0};
  end

  always_ff @(posedge clk_i) begin
    {exponent_s1_q, index_s1_q, half_s1_q} <= {exponent, index, half};

    if (half_s1_q && index_s1_q == '1) rounded_o <= {exponent_s1_q + 3'd1, 7'd32};
    else rounded_o <= {exponent_s1_q, index_s1_q + 7'(half_s1_q)};
  end

`ifdef AQM_ASSERT
  IndexIsNormalised_A: assert property (@(posedge clk_i)
    16'(index) == count_i >> {exponent, 1'b0} && (exponent == '0 || index >= 7'd32));
`endif

endmodule
