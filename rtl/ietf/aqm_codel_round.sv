// Rounds a count to index * 4^exponent, as aqm_codel_count holds it. Two clocks.
module aqm_codel_round (
  input  logic        clk_i,
  input  logic [15:0] count_i,
  output logic [9:0]  rounded_o  // {exponent, index}
);

  logic [2:0] exponent_q;
  logic [6:0] index_q;
  logic       half_q;

  always_ff @(posedge clk_i) begin
    if (count_i[15]) {exponent_q, index_q, half_q} <= {3'd5, 1'b0, count_i[15:9]};
    else if (count_i[14:13] != '0) {exponent_q, index_q, half_q} <= {3'd4, count_i[14:7]};
    else if (count_i[12:11] != '0) {exponent_q, index_q, half_q} <= {3'd3, count_i[12:5]};
    else if (count_i[10:9] != '0) {exponent_q, index_q, half_q} <= {3'd2, count_i[10:3]};
    else if (count_i[8:7] != '0) {exponent_q, index_q, half_q} <= {3'd1, count_i[8:1]};
    else {exponent_q, index_q, half_q} <= {3'd0, count_i[6:0], 1'b0};

    rounded_o <= half_q && index_q == '1 ? {exponent_q + 3'd1, 7'd32} : {exponent_q, index_q + 7'(half_q)};
  end

endmodule
