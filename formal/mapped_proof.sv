// A decision block in its adapter, `CORE, which adapter_claims.svh opens.
//
// The state before the first reset is arbitrary, so a later reset would add no behaviour. Without
// one, random inputs get far enough to reach the covers.
module mapped_proof (
  input logic         clk_i,
  input logic         valid_i,
  input logic [255:0] beat_i
);

  logic rst_n;

  proof_reset u_reset (.clk_i, .rst_ni(1'b1), .rst_no(rst_n), .started_o());

  `CORE u_core (
    .clk_i, .rst_ni(rst_n), .in_valid_i(valid_i), .in_ready_o(), .in_beat_i(beat_i),
    .out_valid_o(), .out_ready_i(1'b1), .out_response_o()
  );

endmodule
