// Makes a fixed list of register writes after each reset. The bus's accesses wait until it is done.
module aqm_oq_loader #(
  parameter bit                   Shared = 1,   // with a bus; without one, access_i is not used
  parameter int                   Writes = 1,
  parameter logic [64*Writes-1:0] Setup  = '0   // each {byte address, value}, the first in the highest bits
) (
  input  logic                clk_i,
  input  logic                rst_ni,
  input  aqm_oq_pkg::access_t access_i,
  output logic                loaded_o,
  output aqm_oq_pkg::access_t access_o,
  input  logic                served_i   // the registers have carried out the latest access
);

  localparam int IndexWidth = $clog2(Writes + 1);

  logic [IndexWidth-1:0] index_q;
  logic [63:0]           entry;
  logic [31:0]           data_q;
  logic [9:0]            word_q;
  logic                  write_q, awake, may_go, from_bus, unused;

  always_comb begin
    entry = '0;
    for (int i = 0; i < Writes; i++) if (index_q == IndexWidth'(i)) entry = Setup[64*(Writes-1-i)+:64];
  end

  // The registers' answer is not reset with the queue, and after power-up takes two clocks to settle.
  aqm_flag_delay #(.Clocks(2)) u_awake (.clk_i, .rst_ni, .flag_i(1'b1), .flag_o(awake));

  assign may_go = awake && served_i;
  assign unused = ^entry;

  always_ff @(posedge clk_i) begin
    if (may_go) {word_q, data_q} <= {entry[43:34], entry[31:0]};
    if (!rst_ni) begin
      {index_q, write_q, loaded_o} <= '0;
    end else begin
      write_q <= may_go && index_q != IndexWidth'(Writes);
      if (write_q) index_q <= index_q + 1'b1;
      if (may_go && index_q == IndexWidth'(Writes)) loaded_o <= 1'b1;
    end
  end

  assign from_bus         = Shared && loaded_o;
  assign access_o.write   = write_q || (from_bus && access_i.write);
  assign access_o.read    = from_bus && access_i.read;
  assign access_o.word    = from_bus ? access_i.word : word_q;
  assign access_o.data    = from_bus ? access_i.data : data_q;
  assign access_o.strobes = from_bus ? access_i.strobes : '1;

`ifdef AQM_ASSERT
  WritesOnlyWhileLoading_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    write_q |-> !loaded_o && index_q < IndexWidth'(Writes));
`endif

endmodule
