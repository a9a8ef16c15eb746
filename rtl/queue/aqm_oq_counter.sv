// A counter as NetFPGA has them: 31 bits, an overflow flag in bit 31, and cleared by a read.
module aqm_oq_counter #(
  parameter int Address = 0,
  parameter int Width   = 1
) (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  aqm_oq_pkg::bus_t   bus_i,
  input  logic               count_i,
  input  logic [Width-1:0]   amount_i,
  output aqm_oq_pkg::reply_t reply_o
);

  logic [31:0]      value_q, sum;
  logic [Width-1:0] amount;

  assign amount = count_i ? amount_i : '0;
  assign sum    = 32'(value_q[30:0]) + 32'(amount);

  aqm_oq_readout #(.Address(Address)) u_readout (.clk_i, .bus_i, .value_i(value_q), .reply_o);

  // What comes in the clock of a read starts the next count.
  always_ff @(posedge clk_i) begin
    if (!rst_ni || bus_i.clear) value_q <= '0;
    else if (reply_o.mapped) value_q <= 32'(amount);
    else value_q <= {value_q[31] || sum[31], sum[30:0]};
  end

`ifdef AQM_ASSERT
  initial begin
    WidthLegal_A: assert (Width >= 1 && Width <= 31);
  end
`endif

endmodule
