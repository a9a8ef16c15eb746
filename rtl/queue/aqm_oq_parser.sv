// Finds the ECN field and the flow of IPv4 or IPv6 under up to two VLAN tags, on a bus of any width.
//
// It keeps a frame's first bytes as they pass. For each word it then tells what is known so far, so
// the answer for a frame's last word is final. A header that the frame cuts short is not IP.
module aqm_oq_parser #(
  parameter int DataWidth = 256,
  parameter bit Hashed    = 0     // aqm_oq_pkg::parse_clocks gives the latency of both outputs
) (
  input  logic                 clk_i,
  input  logic                 rst_ni,
  input  logic                 valid_i,
  input  logic [DataWidth-1:0] data_i,    // the first byte in the lowest bits
  input  logic                 last_i,
  input  logic [15:0]          length_i,  // of the frame, or of what has come with this word
  input  logic [31:0]          seed_i,
  output aqm_oq_pkg::header_t  header_o,
  output logic [15:0]          hash_o
);

  localparam int Bytes = DataWidth / 8;
  localparam int IpAt  = 14;
  // Under two tags, the checksum ends at byte 34, and the ports after the longest header at 86.
  localparam int Reach         = Hashed ? 86 : 34;
  localparam int Words         = (Reach + Bytes - 1) / Bytes;
  localparam int PositionWidth = $clog2(Words + 1);

  // Stage 1: the bytes, the first in the highest bits as in the RFCs' pictures.
  logic [8*Reach-1:0]       bytes_s1_q;
  logic [PositionWidth-1:0] position_q;
  logic                     unused;

  assign unused = ^{data_i, bytes_s1_q, seed_i};

  always_ff @(posedge clk_i) begin
    for (int at = 0; at < Reach; at++) begin
      if (position_q == PositionWidth'(at / Bytes) && valid_i) begin
        bytes_s1_q[8*(Reach-1-at)+:8] <= data_i[8*(at%Bytes)+:8];
      end
    end
    if (!rst_ni || (valid_i && last_i)) position_q <= '0;
    else if (valid_i && position_q != PositionWidth'(Words)) position_q <= position_q + 1'b1;
  end

  // Each place is read as if it held the EtherType.
  logic [2:0] is_tag, is_ipv4, is_ipv6, low_borrows, sum_borrows;
  logic [5:0] ecns;
  logic [1:0] tags;
  logic       unused_third_tag;

  for (genvar i = 0; i < 3; i++) begin : gen_place
    localparam int At = IpAt + 4 * i;

    logic [15:0] ether_type, first_word, checksum;
    logic [1:0]  rise;
    logic        holds_ipv4_s1_q, holds_ipv6_s1_q, unused_bits;

    always_ff @(posedge clk_i) begin
      holds_ipv4_s1_q <= length_i >= 16'(At + 20);
      holds_ipv6_s1_q <= length_i >= 16'(At + 40);
    end

    assign {ether_type, first_word} = bytes_s1_q[8*(Reach-At-2)+:32];
    assign checksum                 = bytes_s1_q[8*(Reach-At-12)+:16];
    assign rise                     = ~first_word[1:0];
    assign unused_bits              = ^first_word;

    assign is_tag[i]      = ether_type == 16'h8100 || ether_type == 16'h88a8 || ether_type == 16'h9100;
    assign is_ipv4[i]     = ether_type == 16'h0800 && first_word[15:12] == 4'd4 && holds_ipv4_s1_q;
    assign is_ipv6[i]     = ether_type == 16'h86dd && first_word[15:12] == 4'd6 && holds_ipv6_s1_q;
    assign ecns[2*i+:2]   = is_ipv4[i] ? first_word[1:0] : is_ipv6[i] ? first_word[5:4] : aqm_pkg::NotEct;
    assign low_borrows[i] = checksum[7:2] == '0 && checksum[1:0] < rise;
    assign sum_borrows[i] = low_borrows[i] && checksum[15:8] == '0;
  end

  assign tags             = !is_tag[0] ? 2'd0 : !is_tag[1] ? 2'd1 : 2'd2;
  assign unused_third_tag = is_tag[2];

  // Stage 2.
  aqm_oq_pkg::header_t header_s2_q;

  always_ff @(posedge clk_i) begin
    header_s2_q.tags        <= tags;
    header_s2_q.ipv6        <= is_ipv6[tags];
    header_s2_q.ecn         <= tags[1] ? ecns[5:4] : tags[0] ? ecns[3:2] : ecns[1:0];
    header_s2_q.low_borrows <= low_borrows[tags];
    header_s2_q.sum_borrows <= sum_borrows[tags];
  end

  if (Hashed) begin : gen_hash
    // The IP header and what follows it, and how many whole 32-bit words of that the frame holds.
    logic [511:0] ip_s2_q;
    logic [6:0]   length_s1_q;
    logic [4:0]   ip_words_s2_q;
    logic         ipv4_s2_q;

    always_ff @(posedge clk_i) begin
      length_s1_q   <= length_i[15:7] != '0 ? '1 : length_i[6:0];
      ip_s2_q       <= tags[1] ? bytes_s1_q[0+:512] : tags[0] ? bytes_s1_q[32+:512] : bytes_s1_q[64+:512];
      ip_words_s2_q <= 5'((length_s1_q - 7'(IpAt)) >> 2) - 5'(tags);
      ipv4_s2_q     <= is_ipv4[tags];
    end

    aqm_oq_flow_hash u_hash (
      .clk_i, .ipv4_i(ipv4_s2_q), .ipv6_i(header_s2_q.ipv6), .ip_i(ip_s2_q), .words_i(ip_words_s2_q), .seed_i,
      .hash_o
    );
    aqm_delay #(.Width(aqm_oq_pkg::HeaderWidth), .Clocks(aqm_oq_pkg::HashClocks)) u_header (
      .clk_i, .data_i(header_s2_q), .data_o(header_o)
    );
  end else begin : gen_no_hash
    assign header_o = header_s2_q;
    assign hash_o   = '0;
  end

`ifdef AQM_ASSERT
  PositionSaturates_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    32'(position_q) <= Words);
`endif

endmodule
