// Sets a frame's ECN field to CE, and updates the IPv4 header checksum. It has no registers.
module aqm_oq_marker #(
  parameter int DataWidth = 256
) (
  input  logic                 mark_i,
  input  aqm_oq_pkg::header_t  header_i,
  input  logic [1:0]           position_i,  // bit 0 on a frame's first transfer, bit 1 on its second
  input  logic [DataWidth-1:0] data_i,
  output logic [DataWidth-1:0] data_o
);

  // Under two tags the checksum starts at byte 32, which is in the second transfer of a 256-bit bus.
  localparam int LastTransfer = 256 / DataWidth;
  localparam int Last     = 256 % DataWidth;

  logic [15:0] swapped, checksum, updated;
  logic [1:0]  rise;
  logic        change, borrow;

  assign change = mark_i && ^header_i.ecn;

  // RFC 1624, equation 3: HC' = ~(~HC + ~m + m'). The header's word rises by 1 from ECT(0) and by 2
  // from ECT(1), so HC falls by as much, and by 1 more if that borrows.
  assign swapped  = header_i.tags == 2'd0 ? data_i[192+:16] : header_i.tags == 2'd1 ? data_i[224+:16] : data_i[Last+:16];
  assign checksum = {swapped[7:0], swapped[15:8]};
  assign rise     = ~header_i.ecn;
  assign borrow   = checksum[15:2] == '0 && checksum[1:0] < rise;
  assign updated  = borrow ? {14'h3fff, checksum[1:0] + ~rise} : checksum - 16'(rise);

  always_comb begin
    data_o = data_i;
    for (int tags = 0; tags < 3; tags++) begin
      if (change && header_i.tags == 2'(tags)) begin
        if (position_i[0] && header_i.ipv6) data_o[124+32*tags+:2] = 2'b11;
        if (position_i[0] && !header_i.ipv6) data_o[120+32*tags+:2] = 2'b11;
        if (position_i[tags == 2 ? LastTransfer : 0] && !header_i.ipv6) begin
          data_o[(192+32*tags)%DataWidth+:16] = {updated[7:0], updated[15:8]};
        end
      end
    end
  end

`ifdef AQM_ASSERT
  initial begin
    EcnIsInFirstTransfer_A: assert (DataWidth >= 256);
  end
`endif

endmodule
