// A core, `CORE, with its shell replaced by any_shell.sv.
//
// `RANDOM_WALK narrows the inputs so that random values get somewhere: one reset, a burst of
// register writes, then traffic. It serves only to reach covers that are too deep for a solver.
module core_proof (
  input logic           clk_i,
  input logic           rst_ni,
  input logic           valid_i,
  input aqm_pkg::beat_t beat_i
);

  aqm_pkg::beat_t beat;
  logic           rst_n, stays;

`ifdef RANDOM_WALK
  logic [8:0] clocks_q;

  initial clocks_q = '0;
  always_ff @(posedge clk_i) clocks_q <= clocks_q + 9'(!clocks_q[8]);

  assign stays = 1'b1;
  assign beat  = {beat_i[255:16], 3'd0, beat_i.address[4:0], 1'b0, !clocks_q[8], beat_i[5:0]};
`else
  assign stays = rst_ni;
  assign beat  = beat_i;
`endif

  proof_reset u_reset (.clk_i, .rst_ni(stays), .rst_no(rst_n), .started_o());

  `CORE u_core (
    .clk_i, .rst_ni(rst_n), .in_valid_i(valid_i), .in_ready_o(), .in_beat_i(beat),
    .out_valid_o(), .out_ready_i(1'b1), .out_response_o()
  );

endmodule
