// A valid/ready stage at full rate whose outputs, in_ready_o too, are all registers.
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
  logic [Width-1:0] spare_q;
  logic             output_free;

  assign output_free = !out_valid_o || out_ready_i;

  always_ff @(posedge clk_i) begin
    if (in_ready_o) spare_q <= in_data_i;
    if (output_free) out_data_o <= in_ready_o ? in_data_i : spare_q;
    if (!rst_ni) begin
      in_ready_o  <= 1'b1;
      out_valid_o <= 1'b0;
    end else begin
      in_ready_o <= output_free || (in_ready_o && !in_valid_i);
      if (output_free) out_valid_o <= in_valid_i || !in_ready_o;
    end
  end

endmodule
