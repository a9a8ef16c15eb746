// A seeded hash of an IP packet's addresses, protocol and ports, after aqm_oq_pkg::HashClocks.
//
// Three words, each plus the seed, go through the final mix of Bob Jenkins's lookup3: the source,
// the destination xor the protocol, and the ports. An IPv6 address is folded to a word. The ports
// count as zero in a fragment, in a protocol that has none, and where the frame ends before them.
module aqm_oq_flow_hash (
  input  logic         clk_i,
  input  logic         ipv4_i,   // with neither, the three words are zero
  input  logic         ipv6_i,
  input  logic [511:0] ip_i,     // 16 words from the start of the header, the first in the highest bits
  input  logic [4:0]   words_i,  // how many of them the frame holds
  input  logic [31:0]  seed_i,
  output logic [15:0]  hash_o
);

  localparam logic [7:0] Tcp = 8'd6, Udp = 8'd17, Dccp = 8'd33, Sctp = 8'd132, UdpLite = 8'd136;

  localparam int Rounds = 7;
  // Of each round, the first in the lowest bits.
  localparam logic [5*Rounds-1:0] Rotations = {5'd24, 5'd14, 5'd4, 5'd16, 5'd25, 5'd11, 5'd14};

  function automatic logic [31:0] rotate(input logic [31:0] word, input logic [4:0] by);
    rotate = word << by | word >> (6'd32 - 6'(by));
  endfunction

  // The rotations keep a subnet's number and a host's from cancelling.
  function automatic logic [31:0] fold(input logic [127:0] address);
    fold = rotate(address[127:96], 5'd24) ^ rotate(address[95:64], 5'd16) ^ rotate(address[63:32], 5'd8)
         ^ address[31:0];
  endfunction

  logic [7:0] protocol;
  logic [3:0] header_words, ports_from_end;
  logic       is_fragment, has_ports;

  assign protocol       = ipv6_i ? ip_i[463:456] : ip_i[439:432];
  assign header_words   = ipv6_i ? 4'd10 : ip_i[507:504];
  assign ports_from_end = ~header_words;
  assign is_fragment    = ip_i[461:448] != '0;  // more fragments, or an offset
  assign has_ports      = (ipv6_i || (ipv4_i && !is_fragment)) && header_words >= 4'd5 && words_i > 5'(header_words)
                        && (protocol == Tcp || protocol == Udp || protocol == Dccp || protocol == Sctp
                            || protocol == UdpLite);

  logic [31:0] source_s1_q, destination_s1_q, ports_s1_q, ports;
  logic [7:0]  protocol_s1_q;
  logic        has_ports_s1_q;
  logic [95:0] state_s2_q;

  // Only a header of 5 to 15 words has ports after it.
  always_comb begin
    ports = ip_i[31:0];
    for (int i = 1; i <= 10; i++) if (ports_from_end == 4'(i)) ports = ip_i[32*i+:32];
  end

  always_ff @(posedge clk_i) begin
    source_s1_q      <= ipv6_i ? fold(ip_i[447:320]) : ipv4_i ? ip_i[415:384] : '0;
    destination_s1_q <= ipv6_i ? fold(ip_i[319:192]) : ipv4_i ? ip_i[383:352] : '0;
    protocol_s1_q    <= ipv4_i || ipv6_i ? protocol : '0;
    ports_s1_q       <= ports;
    has_ports_s1_q   <= has_ports;

    state_s2_q[95:64] <= (has_ports_s1_q ? ports_s1_q : '0) + seed_i;
    state_s2_q[63:32] <= source_s1_q + seed_i;
    state_s2_q[31:0]  <= (destination_s1_q ^ 32'(protocol_s1_q)) + seed_i;
  end

  // The state is lookup3's {c, a, b}. A round changes the oldest word by the newest:
  // x = (x ^ y) - rotate(y), and x becomes the newest.
  logic [96*(Rounds+1)-1:0] states;
  logic                     unused;

  assign states[95:0] = state_s2_q;

  for (genvar i = 0; i < Rounds; i++) begin : gen_round
    logic [31:0] oldest, middle, newest, changed;
    logic [95:0] state_q;

    assign {oldest, middle, newest} = states[96*i+:96];
    assign changed                  = (oldest ^ newest) - rotate(newest, Rotations[5*i+:5]);
    assign states[96*(i+1)+:96]     = state_q;

    always_ff @(posedge clk_i) state_q <= {middle, newest, changed};
  end

  assign hash_o = states[96*Rounds+:16];
  assign unused = ^{ip_i, states[96*Rounds+16+:80]};

`ifdef AQM_ASSERT
  initial begin
    LatencyIsAsStated_A: assert (aqm_oq_pkg::HashClocks == 2 + Rounds);
  end
`endif

endmodule
