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
  logic [25:0] stepped, moves, next_value;
  logic        passes_half;

  assign {exponent, index, count} = value_o;

  assign below_index  = ~(10'h3ff << {exponent, 1'b0});
  assign passes_half  = (count[9:0] & below_index) == below_index >> 1;
  assign next_rounded = index == '1 ? {exponent + 3'd1, 7'd32} : {exponent, index + 7'd1};

  assign stepped    = {next_rounded, count + 16'd1};
  assign moves      = {{10{passes_half}}, {16{count != '1}}};
  assign next_value = stepped & moves | value_o & ~moves;

  // step_i comes late, so it drives only the enable. With multiplexers in place of the mask,
  // synthesis would put their selects there too.
  always_ff @(posedge clk_i) begin
    if (load_i || step_i) value_o <= load_i ? value_i : next_value;
  end

`ifdef AQM_ASSERT
  // index = count / 4^exponent, to the nearest
  function automatic logic is_rounded(input logic [25:0] value);
    return value[25:23] <= 3'd5
        && 32'(value[22:16]) == ((32'(value[15:0]) << 1 >> {value[25:23], 1'b0}) + 32'd1) >> 1;
  endfunction

  StepKeepsRounding_A: assert property (@(posedge clk_i)
    step_i && is_rounded(value_o) |-> is_rounded(next_value));
`endif

endmodule
