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

  logic [25:0] next_value;

  aqm_codel_step u_step (.value_i(value_o), .value_o(next_value));

  // step_i comes late, so it drives only the enable.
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
