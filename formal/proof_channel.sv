// Watches one valid/ready channel. Its outputs mean nothing in the first clock.
module proof_channel #(
  parameter int Width = 1
) (
  input  logic             clk_i,
  input  logic             rst_ni,
  input  logic             valid_i,
  input  logic             ready_i,
  input  logic [Width-1:0] payload_i,
  output logic             stalled_o,  // the last clock's offer was not taken
  output logic             broken_o    // that offer changed, or there is one straight after reset
);

  logic [Width-1:0] offered_q;
  logic             was_reset_q;

  always_ff @(posedge clk_i) begin
    offered_q   <= payload_i;
    was_reset_q <= !rst_ni;
    stalled_o   <= rst_ni && valid_i && !ready_i;
  end

  assign broken_o = stalled_o && (!valid_i || payload_i != offered_q) || was_reset_q && valid_i;

endmodule
