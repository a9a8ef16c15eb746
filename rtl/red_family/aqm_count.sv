// A count of arrivals that restarts at a small value and stops at 65,535.
module aqm_count (
  input  logic        clk_i,
  input  logic        rst_ni,
  input  logic        restart_i,  // wins over step_i
  input  logic [1:0]  start_i,
  input  logic        step_i,
  output logic [15:0] count_o
);

  always_ff @(posedge clk_i) begin
    if (!rst_ni) count_o <= '0;
    else if (restart_i) count_o <= 16'(start_i);
    else if (step_i && count_o != '1) count_o <= count_o + 1'b1;
  end

`ifdef AQM_ASSERT
  NeverWraps_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    count_o != '0 && !restart_i |=> count_o != '0);
`endif

endmodule
