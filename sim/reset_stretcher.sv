// Turns our one-clock reset into one that a real design expects: held for a while, and then given
// time to leave its synchronisers.
module aqm_cosim_reset_stretcher #(
  parameter int HoldClocks = 16  // 1 or more
) (
  input  logic clk_i,
  input  logic rst_ni,
  output logic reset_o,  // active high
  output logic awake_o   // the design may be given events
);

  localparam int SettleClocks = 8;
  localparam int Width        = $clog2(HoldClocks + SettleClocks + 1);

  logic [Width-1:0] left_q;
  logic             hold_q;

  always_ff @(posedge clk_i) begin
    if (!rst_ni) left_q <= Width'(HoldClocks - 1 + SettleClocks);
    else if (left_q != '0) left_q <= left_q - 1'b1;
    hold_q <= rst_ni ? left_q > Width'(SettleClocks + 1) : HoldClocks > 1;
  end

  assign reset_o = !rst_ni || hold_q;
  assign awake_o = rst_ni && left_q == '0;

endmodule
