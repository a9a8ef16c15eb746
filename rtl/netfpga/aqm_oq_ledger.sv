// A port's backlog, and the space taken in its RAMs.
//
// An arrival is booked at once, because the next one can come before its verdict. A drop, a pop or
// a removal shows two clocks later.
module aqm_oq_ledger #(
  parameter int BufferBytes   = 65536,
  parameter int BufferWords   = 2048,
  parameter int BufferPackets = 512
) (
  input  logic                 clk_i,
  input  logic                 rst_ni,
  input  logic [15:0]          limit_packets_i,
  input  logic [26:0]          limit_bytes_i,

  input  logic                 advance_i,        // book the held arrival, and hold the next
  input  logic                 next_valid_i,
  input  aqm_oq_pkg::frame_t   next_i,
  output logic                 held_valid_o,
  output aqm_oq_pkg::frame_t   held_o,
  output logic                 reserved_o,       // the held arrival has room in the RAMs
  output logic                 counted_o,        // and is within the limits

  input  aqm_oq_pkg::settled_t settled_i,
  input  logic                 pop_i,
  input  logic [15:0]          pop_length_i,
  input  aqm_oq_pkg::removed_t removed_i,

  output logic [15:0]          packets_o,
  output logic [26:0]          bytes_o,
  output logic                 excess_o          // the bytes were over their limit a clock ago
);

  localparam int BytesWidth   = $clog2(BufferBytes) + 1;
  localparam int WordsWidth   = $clog2(BufferWords) + 1;
  localparam int PacketsWidth = $clog2(BufferPackets) + 1;

  logic [PacketsWidth-1:0] packets_q, packets_change_q, slots_q, slots_freed_q;
  logic [BytesWidth-1:0]   bytes_q, bytes_change_q, settled_bytes;
  logic [WordsWidth-1:0]   words_q, words_freed_q;
  logic [27:0]             bytes_allowed_q, words_allowed_q;  // before the held arrival; negative for never
  logic                    reserve, count, backlog_undo, backlog_add_late, unreserve, unused;
  aqm_oq_pkg::frame_t      upcoming;

  assign unused = ^{settled_i, removed_i, upcoming, pop_length_i};

  assign packets_o = 16'(packets_q);
  assign bytes_o   = 27'(bytes_q);
  assign upcoming  = advance_i ? next_i : held_o;

  assign reserved_o = !bytes_allowed_q[27] && !words_allowed_q[27] && !slots_q[PacketsWidth-1]
                    && 27'(words_q) <= words_allowed_q[26:0];
  assign counted_o  = reserved_o && packets_o < limit_packets_i && bytes_o <= bytes_allowed_q[26:0];
  assign reserve    = advance_i && held_valid_o && reserved_o;
  assign count      = advance_i && held_valid_o && counted_o;

  // A head drop lets an arrival in that was over the limits; only then does it join the backlog.
  assign backlog_undo     = settled_i.dropped && settled_i.ruling.counted;
  assign backlog_add_late = settled_i.stored && !settled_i.ruling.counted;
  assign unreserve        = settled_i.dropped && settled_i.ruling.reserved;
  assign settled_bytes    = backlog_undo || backlog_add_late ? BytesWidth'(settled_i.frame.length) : '0;

  // Every sum is made with and without the held arrival, and the late signals only choose.
  logic [PacketsWidth-1:0] packets_without, slots_without;
  logic [BytesWidth-1:0]   bytes_without, bytes_with, pop_bytes;
  logic [WordsWidth-1:0]   words_without, words_with;

  assign packets_without = packets_q + packets_change_q;
  assign slots_without   = slots_q - slots_freed_q;
  assign bytes_without   = bytes_q + bytes_change_q;
  assign bytes_with      = bytes_q + bytes_change_q + BytesWidth'(held_o.length);
  assign words_without   = words_q - words_freed_q;
  assign words_with      = words_q - words_freed_q + WordsWidth'(held_o.words);
  assign pop_bytes       = BytesWidth'(pop_length_i);

  always_ff @(posedge clk_i) begin
    held_o          <= upcoming;
    bytes_allowed_q <= 28'(limit_bytes_i) - 28'(upcoming.length);
    words_allowed_q <= 28'(BufferWords) - 28'(upcoming.words);
    if (!rst_ni) begin
      held_valid_o     <= 1'b0;
      excess_o         <= 1'b0;
      packets_q        <= '0;
      slots_q          <= '0;
      bytes_q          <= '0;
      words_q          <= '0;
      packets_change_q <= '0;
      slots_freed_q    <= '0;
      bytes_change_q   <= '0;
      words_freed_q    <= '0;
    end else begin
      if (advance_i) held_valid_o <= next_valid_i;
      excess_o  <= bytes_o > limit_bytes_i;
      packets_q <= count ? packets_without + 1'b1 : packets_without;
      slots_q   <= reserve ? slots_without + 1'b1 : slots_without;
      bytes_q   <= count ? bytes_with : bytes_without;
      words_q   <= reserve ? words_with : words_without;

      case ({backlog_add_late, backlog_undo, pop_i})
        3'b100:         packets_change_q <= PacketsWidth'(1);
        3'b010, 3'b001: packets_change_q <= '1;
        3'b011:         packets_change_q <= ~PacketsWidth'(1);
        default:        packets_change_q <= '0;
      endcase
      slots_freed_q <= PacketsWidth'({unreserve && pop_i, unreserve != pop_i});
      if (backlog_add_late) bytes_change_q <= pop_i ? settled_bytes - pop_bytes : settled_bytes;
      else bytes_change_q <= pop_i ? -settled_bytes - pop_bytes : -settled_bytes;
      words_freed_q <= (unreserve ? WordsWidth'(settled_i.frame.words) : '0)
                     + (removed_i.valid ? WordsWidth'(removed_i.words) : '0);
    end
  end

`ifdef AQM_ASSERT
  WordsFitTheRam_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    words_q <= WordsWidth'(BufferWords));
  SlotsFitTheRam_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    slots_q <= PacketsWidth'(BufferPackets));
  BacklogHoldsSlots_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    packets_q <= slots_q);
  NoBytesWithoutPackets_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    (packets_q == '0) == (bytes_q == '0));
`endif

endmodule
