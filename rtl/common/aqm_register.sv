// One parameter register, zero after reset.
module aqm_register #(
  parameter int Address = 0,
  parameter int Width   = 32  // 1 to 64; a write's higher bits are ignored
) (
  input  logic             clk_i,
  input  logic             rst_ni,
  input  aqm_pkg::write_t  write_i,
  output logic [Width-1:0] value_o
);

  logic [63:0] value;
  logic        unused_value;

  assign value        = write_i.value;
  assign unused_value = ^value;

  always_ff @(posedge clk_i) begin
    if (!rst_ni) value_o <= '0;
    else if (write_i.valid && write_i.address == 8'(Address)) value_o <= value[Width-1:0];
  end

`ifdef AQM_ASSERT
  initial begin
    AddressLegal_A: assert (Address >= 0 && Address < 256);
    WidthLegal_A: assert (Width >= 1 && Width <= 64);
  end
`endif

endmodule
