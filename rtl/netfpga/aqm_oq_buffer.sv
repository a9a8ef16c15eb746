// A port's frames: a ring of words in block RAM, written in order. The ledger keeps it from overflowing.
module aqm_oq_buffer #(
  parameter int Width = 288,
  parameter int Words = 2048  // a power of two
) (
  input  logic                     clk_i,
  input  logic                     rst_ni,
  input  logic                     write_i,
  input  logic [Width-1:0]         data_i,
  input  logic                     last_i,
  input  logic                     bad_i,      // with last_i: take the frame back

  input  logic                     read_i,     // data_o follows after two such clocks
  input  logic [$clog2(Words)-1:0] address_i,
  output logic [Width-1:0]         data_o
);

  (* ram_style = "block", no_rw_check *) logic [Width-1:0] words_q[Words];

  logic [Width-1:0]         word_s1_q;
  logic [$clog2(Words)-1:0] write_q, start_q;

  always_ff @(posedge clk_i) begin
    if (write_i) words_q[write_q] <= data_i;
    if (read_i) begin
      word_s1_q <= words_q[address_i];
      data_o    <= word_s1_q;
    end
    if (!rst_ni) begin
      write_q <= '0;
      start_q <= '0;
    end else if (write_i) begin
      write_q <= last_i && bad_i ? start_q : write_q + 1'b1;
      if (last_i && !bad_i) start_q <= write_q + 1'b1;
    end
  end

`ifdef AQM_ASSERT
  initial begin
    WordsLegal_A: assert (Words >= 2 && Words == 2 ** $clog2(Words));
  end
`endif

endmodule
