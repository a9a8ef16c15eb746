// A skid buffer: a valid/ready stage at full rate whose outputs, in_ready_o too, are all registers.
module aqm_stream_stage #(
  parameter int Width = 8
) (
  input  logic             clk_i,
  input  logic             rst_ni,
  input  logic             in_valid_i,
  output logic             in_ready_o,
  input  logic [Width-1:0] in_data_i,
  output logic             out_valid_o,
  input  logic             out_ready_i,
  output logic [Width-1:0] out_data_o
);

  // Holds the word that was accepted in the clock in which the output stalled.
  logic [Width-1:0] skid_q;
  logic             output_free;

  assign output_free = !out_valid_o || out_ready_i;

  always_ff @(posedge clk_i) begin
    if (in_ready_o) skid_q <= in_data_i;
    if (output_free) out_data_o <= in_ready_o ? in_data_i : skid_q;
    if (!rst_ni) begin
      in_ready_o  <= 1'b1;
      out_valid_o <= 1'b0;
    end else begin
      in_ready_o <= output_free || (in_ready_o && !in_valid_i);
      if (output_free) out_valid_o <= in_valid_i || !in_ready_o;
    end
  end

`ifdef AQM_ASSERT
  initial begin
    WidthLegal_A: assert (Width >= 1);
  end

  SkidFillsOnlyBehindOutput_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    !in_ready_o |-> out_valid_o);
  OutputHoldsUntilTaken_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    out_valid_o && !out_ready_i |=> out_valid_o && $stable(out_data_o));
`endif

endmodule
