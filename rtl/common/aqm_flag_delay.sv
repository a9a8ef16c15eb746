// Carries a flag that changes state further down a pipeline. Reset clears those in flight.
module aqm_flag_delay #(
  parameter int Clocks = 1  // 1 or more
) (
  input  logic clk_i,
  input  logic rst_ni,
  input  logic flag_i,
  output logic flag_o
);

  logic [Clocks-1:0] flags_q;

  always_ff @(posedge clk_i) flags_q <= rst_ni ? Clocks'({flags_q, flag_i}) : '0;

  assign flag_o = flags_q[Clocks-1];

`ifdef AQM_ASSERT
  initial begin
    ClocksLegal_A: assert (Clocks >= 1);
  end
`endif

endmodule
