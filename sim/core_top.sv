// Wraps the core that AQM_CORE names for simulation.
//
// With AQM_ONE_EVAL, every change of clk_i is a whole clock period, so the shim evaluates the model
// once a clock. That suits only rising-edge logic whose outputs are registers.
module core_top (
  input  logic         clk_i,
  input  logic         rst_ni,
  input  logic         in_valid_i,
  output logic         in_ready_o,
  input  logic [255:0] in_beat_i,
  output logic         out_valid_o,
  input  logic         out_ready_i,
  output logic [127:0] out_response_o
);

  logic clk;

`ifdef AQM_ONE_EVAL
  logic seen_q = 1'b0;
  assign clk = clk_i ^ seen_q;
  always_ff @(posedge clk) seen_q <= clk_i;
`else
  assign clk = clk_i;
`endif

  `AQM_CORE core (.clk_i(clk), .rst_ni, .in_valid_i, .in_ready_o, .in_beat_i, .out_valid_o, .out_ready_i, .out_response_o);

endmodule
