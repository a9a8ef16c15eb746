// The next value of a count that stops at 65,535, and of its rounding to index * 4^exponent. No clock.
module aqm_codel_step (
  input  logic [25:0] value_i,  // {exponent, index, count}
  output logic [25:0] value_o
);

  logic [2:0]  exponent;
  logic [6:0]  index;
  logic [15:0] count;
  logic [9:0]  below_index, next_rounded;
  logic [25:0] stepped, moves;
  logic        passes_half;

  assign {exponent, index, count} = value_i;

  assign below_index  = ~(10'h3ff << {exponent, 1'b0});
  assign passes_half  = (count[9:0] & below_index) == below_index >> 1;
  assign next_rounded = index == '1 ? {exponent + 3'd1, 7'd32} : {exponent, index + 7'd1};

  // With multiplexers in place of the mask, synthesis would move their selects to the enable of the
  // register that follows, which is on the critical path.
  assign stepped = {next_rounded, count + 16'd1};
  assign moves   = {{10{passes_half}}, {16{count != '1}}};
  assign value_o = stepped & moves | value_i & ~moves;

endmodule
