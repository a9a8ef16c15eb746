// A store-and-forward queue on AXI-Stream, in Verilog-2001. It drops a frame that does not fit, and
// sets CE in an ECN-capable IPv4 frame that finds THRESHOLD frames waiting.
module marking_fifo #(
  parameter BYTES     = 8,     // in a word; a power of two, 2 or more
  parameter WORDS     = 8192,  // in the buffer; a power of two
  parameter THRESHOLD = 20
) (
  input  wire               clk,
  input  wire               rst,
  input  wire [8*BYTES-1:0] s_axis_tdata,
  input  wire [BYTES-1:0]   s_axis_tkeep,
  input  wire               s_axis_tvalid,
  output wire               s_axis_tready,
  input  wire               s_axis_tlast,
  output reg  [8*BYTES-1:0] m_axis_tdata,
  output reg  [BYTES-1:0]   m_axis_tkeep,
  output reg                m_axis_tvalid,
  input  wire               m_axis_tready,
  output reg                m_axis_tlast
);

  localparam BITS = $clog2(WORDS);

  reg [9*BYTES:0] buffer[0:WORDS-1];
  reg [BITS:0]    write, committed, read, frames;
  reg [15:0]      offset;  // of this word in its frame, in bytes
  reg             dropping, congested;

  // The mark. `header` holds bytes 12 to 15: the EtherType, the IP version and the ECN field.
  reg [31:0]        header, header_q;
  reg [8*BYTES-1:0] word;
  reg [16:0]        sum;
  reg               marks;
  integer           lane;

  always @* begin
    word   = s_axis_tdata;
    header = header_q;
    for (lane = 0; lane < BYTES; lane = lane + 1)
      if ((offset + lane) / 4 == 3) header = {header[23:0], word[8*lane +: 8]};
    marks = congested && header[31:12] == 20'h08004 && ^header[1:0];
    // RFC 1624: checksum' = ~(~checksum + change), where the ECN field grows by 1 or 2.
    sum = {1'b0, ~word[8*(24%BYTES) +: 8], ~word[8*(25%BYTES) +: 8]} + {15'd0, ~header[1:0]};
    sum = sum[15:0] + sum[16];
    if (marks && offset == 15 / BYTES * BYTES) word[8*(15%BYTES) +: 2] = 2'b11;
    if (marks && offset == 24 / BYTES * BYTES)
      {word[8*(24%BYTES) +: 8], word[8*(25%BYTES) +: 8]} = ~sum[15:0];
  end

  wire full    = write == (read ^ WORDS);
  wire discard = dropping || full;
  wire joins   = s_axis_tvalid && s_axis_tlast && !discard;
  wire leaves  = m_axis_tvalid && m_axis_tready && m_axis_tlast;

  assign s_axis_tready = 1'b1;

  always @(posedge clk) begin
    if (s_axis_tvalid) begin
      if (!discard) buffer[write[BITS-1:0]] <= {s_axis_tlast, s_axis_tkeep, word};
      write    <= discard ? committed : write + 1;
      dropping <= discard && !s_axis_tlast;
      offset   <= s_axis_tlast ? 0 : offset + BYTES;
      header_q <= header;
    end
    if (joins) committed <= write + 1;
    // The decision holds for a whole frame.
    if (s_axis_tvalid ? s_axis_tlast : offset == 0) congested <= frames >= THRESHOLD;
    frames <= frames + joins - leaves;

    if (!m_axis_tvalid || m_axis_tready) begin
      m_axis_tvalid <= read != committed;
      {m_axis_tlast, m_axis_tkeep, m_axis_tdata} <= buffer[read[BITS-1:0]];
      read <= read + (read != committed);
    end

    if (rst) {write, committed, read, frames, offset, dropping, congested, m_axis_tvalid} <= 0;
  end

endmodule
