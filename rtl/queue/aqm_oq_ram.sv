// A RAM with one port to write and one to read. What a read gives in the clock of a write to the
// same address is undefined, which lets it map to any block RAM.
module aqm_oq_ram #(
  parameter int Width   = 8,
  parameter int Depth   = 512,
  parameter int Latency = 1     // clocks with read_i, from an address to its data: 1 or 2
) (
  input  logic                     clk_i,
  input  logic                     write_i,
  input  logic [$clog2(Depth)-1:0] write_address_i,
  input  logic [Width-1:0]         data_i,
  input  logic                     read_i,
  input  logic [$clog2(Depth)-1:0] read_address_i,
  output logic [Width-1:0]         data_o
);

  (* no_rw_check *) logic [Width-1:0] words_q[Depth];

  logic [Width-1:0] word_s1_q;

  always_ff @(posedge clk_i) begin
    if (write_i) words_q[write_address_i] <= data_i;
    if (read_i) word_s1_q <= words_q[read_address_i];
  end

  if (Latency == 2) begin : gen_output_register
    always_ff @(posedge clk_i) if (read_i) data_o <= word_s1_q;
  end else begin : gen_direct
    assign data_o = word_s1_q;
  end

`ifdef AQM_ASSERT
  initial begin
    LatencyLegal_A: assert (Latency == 1 || Latency == 2);
  end
`endif

endmodule
