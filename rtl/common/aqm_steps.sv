// Counts the steps of a serial operation. They take the Steps clocks after start_i.
module aqm_steps #(
  parameter int Steps = 3  // 3 or more
) (
  input  logic clk_i,
  input  logic rst_ni,
  input  logic start_i,  // not while busy
  output logic busy_o,
  output logic last_o,   // the last step
  output logic done_o    // the clock after it
);

  localparam int Width = $clog2(Steps);

  logic [Width-1:0] step_q;

  always_ff @(posedge clk_i) begin
    step_q <= busy_o ? step_q + 1'b1 : '0;
    if (!rst_ni) begin
      busy_o <= 1'b0;
      last_o <= 1'b0;
      done_o <= 1'b0;
    end else begin
      busy_o <= start_i || (busy_o && !last_o);
      last_o <= busy_o && step_q == Width'(Steps - 2);
      done_o <= last_o;
    end
  end

`ifdef AQM_ASSERT
  initial begin
    StepsLegal_A: assert (Steps >= 3);
  end

  LastEndsTheCount_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    last_o |-> busy_o && step_q == Width'(Steps - 1));
`endif

endmodule
