// Sets a frame's ECN field to CE, and updates the IPv4 header checksum. It has no registers.
module aqm_oq_marker #(
  parameter int DataWidth = 256
) (
  input  logic                 mark_i,
  input  aqm_oq_pkg::header_t  header_i,
  input  logic [5:0]           position_i,  // of this word in its frame, from 0 and saturating
  input  logic [DataWidth-1:0] data_i,
  output logic [DataWidth-1:0] data_o
);

  localparam int Bytes = DataWidth / 8;

  // Bytes from the start of a frame with no tag. Each tag adds 4.
  localparam int EcnAt  = 15;
  localparam int HighAt = 24;
  localparam int LowAt  = 25;

  logic [7:0] high, low, new_high, new_low;
  logic [1:0] rise;
  logic       change;

  assign change = mark_i && ^header_i.ecn;

  // RFC 1624, equation 3: HC' = ~(~HC + ~m + m'). The header's word rises by 1 from ECT(0) and by 2
  // from ECT(1), so HC falls by as much, and by 1 more if that borrows. The parser found the
  // borrows, since on a narrow bus the high byte leaves before the low one is read.
  assign rise     = ~header_i.ecn;
  assign new_low  = low - 8'(rise) - 8'(header_i.sum_borrows);
  assign new_high = high - 8'(header_i.low_borrows);

  always_comb begin
    {high, low} = {data_i[8*(HighAt%Bytes)+:8], data_i[8*(LowAt%Bytes)+:8]};
    for (int tags = 1; tags < 3; tags++) begin
      if (header_i.tags == 2'(tags)) begin
        {high, low} = {data_i[8*((HighAt+4*tags)%Bytes)+:8], data_i[8*((LowAt+4*tags)%Bytes)+:8]};
      end
    end
  end

  always_comb begin
    data_o = data_i;
    for (int tags = 0; tags < 3; tags++) begin
      if (change && header_i.tags == 2'(tags)) begin
        if (position_i == 6'((EcnAt + 4 * tags) / Bytes)) begin
          if (header_i.ipv6) data_o[8*((EcnAt+4*tags)%Bytes)+4+:2] = aqm_pkg::Ce;
          else data_o[8*((EcnAt+4*tags)%Bytes)+:2] = aqm_pkg::Ce;
        end
        if (!header_i.ipv6 && position_i == 6'((HighAt + 4 * tags) / Bytes)) begin
          data_o[8*((HighAt+4*tags)%Bytes)+:8] = new_high;
        end
        if (!header_i.ipv6 && position_i == 6'((LowAt + 4 * tags) / Bytes)) begin
          data_o[8*((LowAt+4*tags)%Bytes)+:8] = new_low;
        end
      end
    end
  end

`ifdef AQM_ASSERT
  initial begin
    DataWidthLegal_A: assert (DataWidth >= 8 && DataWidth == 2 ** $clog2(DataWidth));
  end
`endif

endmodule
