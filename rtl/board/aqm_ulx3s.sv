// The test top on a ULX3S: 25 MHz, and 1,000,000 baud on its USB serial port.
module aqm_ulx3s #(
  parameter logic [63:0] ALGORITHM = "red",
  parameter logic [31:0] RtlHash   = '0
) (
  input  logic clk_i,
  input  logic rx_i,
  output logic tx_o
);

  // The board has no reset line. Configuration clears this register, and it then fills with ones.
  logic [7:0] power_on_reset_nq;

  initial power_on_reset_nq = '0;
  always @(posedge clk_i) power_on_reset_nq <= {power_on_reset_nq[6:0], 1'b1};

  aqm_serial_tester #(.ALGORITHM(ALGORITHM), .RtlHash(RtlHash), .ClocksPerBit(25)) u_tester (
    .clk_i, .rx_i, .tx_o, .rst_ni(power_on_reset_nq[7])
  );

endmodule
