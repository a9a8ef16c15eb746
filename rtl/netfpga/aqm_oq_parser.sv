// Finds the ECN field of IPv4 or IPv6 under up to two VLAN tags.
module aqm_oq_parser (
  input  logic                clk_i,
  input  logic [191:0]        data_i,    // the first 24 bytes, the first in the lowest bits
  input  logic [15:0]         length_i,  // one clock before data_i, which keeps its comparisons off the longest path
  output aqm_oq_pkg::header_t header_o
);

  logic [2:0] is_tag, is_ipv6;
  logic [5:0] ecns;
  logic       unused;

  assign unused = ^{data_i, is_tag[2]};

  // Each place is read as if it held the EtherType. A header that the frame cuts short is not IP.
  for (genvar tags = 0; tags < 3; tags++) begin : gen_place
    localparam int At = 12 + 4 * tags;

    logic [15:0] ether_type;
    logic [3:0]  version;
    logic        is_ipv4, holds_ipv4_q, holds_ipv6_q;

    always_ff @(posedge clk_i) begin
      holds_ipv4_q <= length_i >= 16'(At + 22);
      holds_ipv6_q <= length_i >= 16'(At + 42);
    end

    assign ether_type      = {data_i[8*At+:8], data_i[8*At+8+:8]};
    assign version         = data_i[8*At+20+:4];
    assign is_tag[tags]    = ether_type == 16'h8100 || ether_type == 16'h88a8 || ether_type == 16'h9100;
    assign is_ipv4         = ether_type == 16'h0800 && version == 4'd4 && holds_ipv4_q;
    assign is_ipv6[tags]   = ether_type == 16'h86dd && version == 4'd6 && holds_ipv6_q;
    assign ecns[2*tags+:2] = is_ipv4 ? data_i[8*At+24+:2] : is_ipv6[tags] ? data_i[8*At+28+:2] : 2'b00;
  end

  assign header_o = !is_tag[0] ? {is_ipv6[0], 2'd0, ecns[1:0]}
                  : !is_tag[1] ? {is_ipv6[1], 2'd1, ecns[3:2]}
                  :              {is_ipv6[2], 2'd2, ecns[5:4]};

endmodule
