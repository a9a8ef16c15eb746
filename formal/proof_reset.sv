// The one assumption of every proof: the first clock resets. Any later clock may.
module proof_reset (
  input  logic clk_i,
  input  logic rst_ni,
  output logic rst_no,
  output logic started_o  // the first clock is over
);

  initial started_o = 1'b0;
  always_ff @(posedge clk_i) started_o <= 1'b1;

  assign rst_no = rst_ni && started_o;

endmodule
