// A register that software writes and reads back.
module aqm_oq_setting #(
  parameter int Address = 0,
  parameter int Width   = 32,
  parameter int Default = 0
) (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  aqm_oq_pkg::bus_t   bus_i,
  output logic [Width-1:0]   value_o,
  output aqm_oq_pkg::reply_t reply_o
);

  logic [Width-1:0] mask;

  assign mask = Width'(bus_i.mask);

  aqm_oq_readout #(.Address(Address)) u_readout (.clk_i, .bus_i, .value_i(32'(value_o)), .reply_o);

  always_ff @(posedge clk_i) begin
    if (!rst_ni || bus_i.defaults) value_o <= Width'(Default);
    else if (bus_i.write && bus_i.word == 10'(Address / 4)) value_o <= (value_o & ~mask) | (Width'(bus_i.data) & mask);
  end

`ifdef AQM_ASSERT
  initial begin
    WidthLegal_A: assert (Width >= 1 && Width <= 32);
    DefaultFits_A: assert (Default >> Width == 0);
  end
`endif

endmodule
