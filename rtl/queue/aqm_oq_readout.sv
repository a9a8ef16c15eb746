// Puts a value on the register bus in the clock after a read of its address.
module aqm_oq_readout #(
  parameter int Address = 0
) (
  input  logic               clk_i,
  input  aqm_oq_pkg::bus_t   bus_i,
  input  logic [31:0]        value_i,
  output aqm_oq_pkg::reply_t reply_o
);

  logic selected_q, unused;

  assign unused         = ^bus_i;
  assign reply_o.mapped = selected_q;
  assign reply_o.value  = selected_q ? value_i : '0;

  always_ff @(posedge clk_i) selected_q <= bus_i.read && bus_i.word == 10'(Address / 4);

`ifdef AQM_ASSERT
  initial begin
    AddressLegal_A: assert (Address % 4 == 0 && Address >= 0 && Address < 4096);
  end
`endif

endmodule
