// Counts each frame's bytes and transfers as they come, and reads its header.
//
// frame_o is final with a frame's last word. A frame with no byte, or of more than MostWords
// transfers, is bad. A frame whose bytes have gaps is carried as it is, but not taken for IP.
module aqm_axis_ingress #(
  parameter int DataWidth = 64,
  parameter int UserWidth = 1,
  parameter int MostWords = 1152,
  parameter bit Hashed    = 0
) (
  input  logic                             clk_i,
  input  logic                             rst_ni,
  input  logic [31:0]                      seed_i,
  input  logic                             valid_i,
  input  logic [DataWidth-1:0]             data_i,
  input  logic [DataWidth/8-1:0]           keep_i,
  input  logic [UserWidth-1:0]             user_i,
  input  logic                             last_i,

  output logic                             valid_o,
  output logic [DataWidth-1:0]             data_o,
  output logic [UserWidth+DataWidth/8-1:0] side_o,   // {tuser, tkeep}
  output logic                             last_o,
  output logic                             bad_o,
  output aqm_oq_pkg::frame_t               frame_o
);

  localparam int Bytes       = DataWidth / 8;
  localparam int GroupBytes  = Bytes < 16 ? Bytes : 16;
  localparam int Groups      = Bytes / GroupBytes;
  localparam int LengthWidth = $clog2(MostWords * Bytes + 1);
  localparam int WordsWidth  = $clog2(MostWords + 1);
  localparam int CountClocks = 4;
  localparam int ParseClocks = aqm_oq_pkg::parse_clocks(Hashed);

  // Stages 1 to 3: the bytes of a transfer, first in groups. Stage 4: the frame so far.
  logic [Bytes-1:0]       keep_s1_q;
  logic [5*Groups-1:0]    group_bytes, group_bytes_s2_q;
  logic [7:0]             word_bytes, word_bytes_s3_q;
  logic [LengthWidth-1:0] length_s4_q;
  logic [WordsWidth-1:0]  words_s4_q;
  logic [CountClocks:1]   valid_q, last_q;
  logic                   gap_s2_q, gap_s3_q, gaps_s4_q, too_long_s4_q, starts_q;

  always_comb begin
    group_bytes = '0;
    word_bytes  = '0;
    for (int i = 0; i < Bytes; i++) group_bytes[5*(i/GroupBytes)+:5] += 5'(keep_s1_q[i]);
    for (int i = 0; i < Groups; i++) word_bytes += 8'(group_bytes_s2_q[5*i+:5]);
  end

  always_ff @(posedge clk_i) begin
    keep_s1_q        <= keep_i;
    group_bytes_s2_q <= group_bytes;
    word_bytes_s3_q  <= word_bytes;
    gap_s2_q         <= (keep_s1_q >> 1 & ~keep_s1_q) != '0 || !(last_q[1] || keep_s1_q[Bytes-1]);
    gap_s3_q         <= gap_s2_q;
    last_q           <= {last_q[CountClocks-1:1], last_i};
    if (valid_q[3]) begin
      length_s4_q   <= (starts_q ? '0 : length_s4_q) + LengthWidth'(word_bytes_s3_q);
      words_s4_q    <= starts_q ? WordsWidth'(1) : words_s4_q + 1'b1;
      gaps_s4_q     <= gap_s3_q || (!starts_q && gaps_s4_q);
      too_long_s4_q <= !starts_q && (too_long_s4_q || words_s4_q == WordsWidth'(MostWords));
    end
    if (!rst_ni) begin
      valid_q  <= '0;
      starts_q <= 1'b1;
    end else begin
      valid_q <= {valid_q[CountClocks-1:1], valid_i};
      if (valid_q[3]) starts_q <= last_q[3];
    end
  end

  logic [DataWidth-1:0]   data_s4;
  logic [LengthWidth-1:0] length;
  logic [WordsWidth-1:0]  words;
  logic [15:0]            hash;
  aqm_oq_pkg::header_t    header;

  aqm_delay #(.Width(DataWidth), .Clocks(CountClocks)) u_counted_data (.clk_i, .data_i, .data_o(data_s4));

  aqm_oq_parser #(.DataWidth(DataWidth), .Hashed(Hashed)) u_parser (
    .clk_i, .rst_ni, .valid_i(valid_q[4]), .data_i(data_s4), .last_i(last_q[4]),
    .length_i(gaps_s4_q ? 16'd0 : 16'(length_s4_q)), .seed_i, .header_o(header), .hash_o(hash)
  );

  aqm_flag_delay #(.Clocks(ParseClocks)) u_valid (.clk_i, .rst_ni, .flag_i(valid_q[4]), .flag_o(valid_o));
  aqm_delay #(.Width(DataWidth + LengthWidth + WordsWidth + 2), .Clocks(ParseClocks)) u_parsed (
    .clk_i, .data_i({data_s4, length_s4_q, words_s4_q, last_q[4], too_long_s4_q || length_s4_q == '0}),
    .data_o({data_o, length, words, last_o, bad_o})
  );
  aqm_delay #(.Width(UserWidth + Bytes), .Clocks(CountClocks + ParseClocks)) u_side (
    .clk_i, .data_i({user_i, keep_i}), .data_o(side_o)
  );

  assign frame_o.length = 16'(length);
  assign frame_o.words  = 16'(words);
  assign frame_o.hash   = hash;
  assign frame_o.header = header;

`ifdef AQM_ASSERT
  initial begin
    LengthFitsAFrame_A: assert (MostWords >= 1 && LengthWidth <= 16);
  end

  LengthFitsItsWords_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    valid_o && !bad_o |-> 32'(length) <= 32'(words) * Bytes);
`endif

endmodule
