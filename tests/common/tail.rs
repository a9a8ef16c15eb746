//! Drop-tail in a few lines, for tests of how sources are read.

/// The module `tail`, with `parameters` and `body`. The body drives `wrong`, which inverts each
/// decision.
pub fn tail(parameters: &str, body: &str) -> String {
    format!(
        "module tail {parameters} (
  input wire clk_i, rst_ni, in_valid_i, output wire in_ready_o, input wire [255:0] in_beat_i,
  output wire out_valid_o, input wire out_ready_i, output wire [127:0] out_response_o);
  reg valid, overflow;
  wire wrong;
  assign in_ready_o = !valid || out_ready_i;
  assign out_valid_o = valid;
  assign out_response_o = overflow ? 128'h0e : 128'h0;
  always @(posedge clk_i) begin
    if (in_ready_o) {{valid, overflow}} <= {{in_valid_i, (in_beat_i[6:4] == 3'b011) ^ wrong}};
    if (!rst_ni) valid <= 1'b0;
  end
{body}
endmodule
"
    )
}
