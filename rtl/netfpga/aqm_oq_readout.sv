// Puts a value on the register bus in the clock after a read of its address.
module aqm_oq_readout #(
  parameter int Address = 0
) (
  input  logic             clk_i,
  input  aqm_oq_pkg::bus_t bus_i,
  input  logic [31:0]      value_i,
  output logic [32:0]      reply_o   // bit 32 says that the address is mapped; all zero otherwise
);

  logic selected_q, unused;

  assign unused  = ^bus_i;
  assign reply_o = selected_q ? {1'b1, value_i} : '0;

  always_ff @(posedge clk_i) selected_q <= bus_i.read && bus_i.word == 10'(Address / 4);

endmodule
