// Frames in a ring of words, written in order. Its user keeps it from overflowing.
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
  output logic [$clog2(Words)-1:0] write_address_o,

  input  logic                     read_i,     // data_o follows after two such clocks
  input  logic [$clog2(Words)-1:0] address_i,
  output logic [Width-1:0]         data_o
);

  logic [$clog2(Words)-1:0] start_q;

  aqm_oq_ram #(.Width(Width), .Depth(Words), .Latency(2)) u_words (
    .clk_i, .write_i, .write_address_i(write_address_o), .data_i, .read_i, .read_address_i(address_i), .data_o
  );

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      write_address_o <= '0;
      start_q         <= '0;
    end else if (write_i) begin
      write_address_o <= last_i && bad_i ? start_q : write_address_o + 1'b1;
      if (last_i && !bad_i) start_q <= write_address_o + 1'b1;
    end
  end

`ifdef AQM_ASSERT
  initial begin
    WordsLegal_A: assert (Words >= 2 && Words == 2 ** $clog2(Words));
  end
`endif

endmodule
