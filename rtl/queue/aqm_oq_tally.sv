// Counts up and down, from 0 to 2^Width.
module aqm_oq_tally #(
  parameter int Width = 4
) (
  input  logic clk_i,
  input  logic rst_ni,
  input  logic up_i,
  input  logic down_i,
  output logic some_o   // it is not zero
);

  // The count less 1, so that the sign bit alone tells zero.
  logic [Width:0] less_one_q;

  assign some_o = !less_one_q[Width];

  always_ff @(posedge clk_i) begin
    if (!rst_ni) less_one_q <= '1;
    else if (up_i && !down_i) less_one_q <= less_one_q + 1'b1;
    else if (down_i && !up_i) less_one_q <= less_one_q - 1'b1;
  end

`ifdef AQM_ASSERT
  NoUnderflow_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    down_i && !up_i |-> some_o);
  NoOverflow_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    up_i && !down_i |-> less_one_q != {1'b0, {Width{1'b1}}});
`endif

endmodule
