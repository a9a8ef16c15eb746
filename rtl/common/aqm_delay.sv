// Carries data alongside a pipeline. With no reset and no enable, it maps to shift-register LUTs.
module aqm_delay #(
  parameter int Width  = 1,
  parameter int Clocks = 1   // 1 or more
) (
  input  logic             clk_i,
  input  logic [Width-1:0] data_i,
  output logic [Width-1:0] data_o
);

  for (genvar i = 0; i < Clocks; i++) begin : gen_stage
    logic [Width-1:0] data_q;
    if (i == 0) begin : gen_first
      always_ff @(posedge clk_i) data_q <= data_i;
    end else begin : gen_later
      always_ff @(posedge clk_i) data_q <= gen_stage[i-1].data_q;
    end
  end

  assign data_o = gen_stage[Clocks-1].data_q;

`ifdef AQM_ASSERT
  initial begin
    WidthLegal_A: assert (Width >= 1);
    ClocksLegal_A: assert (Clocks >= 1);
  end
`endif

endmodule
