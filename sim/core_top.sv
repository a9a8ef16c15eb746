// Wraps the core that AQM_CORE names for simulation.
//
// With AQM_ONE_EVAL, every change of clk_i is a whole clock period, and the core's inputs come from
// registers. One evaluation then ends the clock before and settles the outputs for the new inputs.
// That suits only a core whose state all changes on the rising edge of its clock.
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

`ifdef AQM_ONE_EVAL
  // They start as in the first clock of reset.
  logic         seen_q = 1'b0, rst_nq = 1'b0, in_valid_q = 1'b0, out_ready_q = 1'b0;
  logic [255:0] in_beat_q = {8{32'h9e3779b9}};
  logic         clk;

  assign clk = clk_i ^ seen_q;

  always_ff @(posedge clk) begin
    seen_q      <= clk_i;
    rst_nq      <= rst_ni;
    in_valid_q  <= in_valid_i;
    out_ready_q <= out_ready_i;
    in_beat_q   <= in_beat_i;
  end

  `AQM_CORE core (
    .clk_i(clk), .rst_ni(rst_nq), .in_valid_i(in_valid_q), .in_ready_o, .in_beat_i(in_beat_q),
    .out_valid_o, .out_ready_i(out_ready_q), .out_response_o
  );
`else
  `AQM_CORE core (.clk_i, .rst_ni, .in_valid_i, .in_ready_o, .in_beat_i, .out_valid_o, .out_ready_i, .out_response_o);
`endif

endmodule
