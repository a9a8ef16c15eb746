// A count that stops at 65,535, kept together with its rounding to index * 4^exponent.
//
// The index has 7 bits and addresses the table of roots, so no normaliser sits in the control loop.
module aqm_codel_count (
  input  logic        clk_i,
  input  logic        load_i,   // wins over step_i
  input  logic [25:0] value_i,
  input  logic        step_i,
  output logic [25:0] value_o   // {exponent, index, count}
);

  logic [2:0]  exponent;
  logic [6:0]  index;
  logic [15:0] count;
  logic [9:0]  below_index, next_rounded;
  logic        passes_half;

  assign {exponent, index, count} = value_o;

  assign below_index  = ~(10'h3ff << {exponent, 1'b0});
  assign passes_half  = (count[9:0] & below_index) == below_index >> 1;
  assign next_rounded = index == '1 ? {exponent + 3'd1, 7'd32} : {exponent, index + 7'd1};

  always_ff @(posedge clk_i) begin
    if (load_i) value_o <= value_i;
    else if (step_i) value_o <= {passes_half ? next_rounded : {exponent, index}, count == '1 ? count : count + 16'd1};
  end

endmodule
