// A port's backlog, and the arrival that waits to be held against its limits.
//
// An arrival is booked at once, because the next one can come before its verdict. A drop or a pop
// shows two clocks later.
module aqm_oq_ledger #(
  parameter int MostBytes   = 65536,
  parameter int MostPackets = 512
) (
  input  logic                  clk_i,
  input  logic                  rst_ni,
  input  aqm_oq_pkg::settings_t settings_i,

  input  logic                  advance_i,     // book the held arrival, and hold the next
  input  logic                  next_valid_i,
  input  aqm_oq_pkg::frame_t    next_i,
  output aqm_oq_pkg::frame_t    upcoming_o,    // what is held in the next clock
  output logic                  held_valid_o,
  output aqm_oq_pkg::frame_t    held_o,
  output logic                  could_fit_o,   // it would be within the byte limit of an empty queue
  input  logic                  has_space_i,   // the RAM can spare what it takes
  output logic                  counted_o,     // it has space, and is within the limits

  input  aqm_oq_pkg::settled_t  settled_i,
  input  logic                  pop_i,
  input  logic [15:0]           pop_length_i,

  output logic [15:0]           packets_o,
  output logic [26:0]           bytes_o,
  output logic                  excess_bytes_o,   // the backlog was over that limit a clock ago
  output logic                  excess_packets_o
);

  localparam int BytesWidth   = $clog2(MostBytes) + 1;
  localparam int PacketsWidth = $clog2(MostPackets) + 1;

  logic [PacketsWidth-1:0] packets_q, packets_change_q;
  logic [BytesWidth-1:0]   bytes_q, bytes_change_q, settled_bytes;
  logic                    count, backlog_undo, backlog_add_late, unused;

  // The most bytes that may wait before the held arrival, by its length and by the headroom. Each
  // is negative for never.
  logic [27:0] bytes_allowed_q, below_headroom_q;

  assign unused = ^{settings_i, settled_i, pop_length_i};

  assign packets_o  = 16'(packets_q);
  assign bytes_o    = 27'(bytes_q);
  assign upcoming_o = advance_i ? next_i : held_o;

  assign could_fit_o = !bytes_allowed_q[27];
  assign counted_o   = has_space_i && 32'(packets_q) < 32'(settings_i.limit_packets)
                     && could_fit_o && bytes_o <= bytes_allowed_q[26:0]
                     && !below_headroom_q[27] && bytes_o <= below_headroom_q[26:0];
  assign count       = advance_i && held_valid_o && counted_o;

  // A head drop lets an arrival in that was over the limits; only then does it join the backlog.
  assign backlog_undo     = settled_i.dropped && settled_i.ruling.counted;
  assign backlog_add_late = settled_i.stored && !settled_i.ruling.counted;
  assign settled_bytes    = backlog_undo || backlog_add_late ? BytesWidth'(settled_i.frame.length) : '0;

  // Every sum is made with and without the held arrival, and the late signals only choose.
  logic [PacketsWidth-1:0] packets_without;
  logic [BytesWidth-1:0]   bytes_without, bytes_with, pop_bytes;

  assign packets_without = packets_q + packets_change_q;
  assign bytes_without   = bytes_q + bytes_change_q;
  assign bytes_with      = bytes_q + bytes_change_q + BytesWidth'(held_o.length);
  assign pop_bytes       = BytesWidth'(pop_length_i);

  always_ff @(posedge clk_i) begin
    held_o           <= upcoming_o;
    bytes_allowed_q  <= 28'(settings_i.limit_bytes) - 28'(upcoming_o.length);
    below_headroom_q <= 28'(settings_i.limit_bytes) - 28'(settings_i.headroom);
    if (!rst_ni) begin
      held_valid_o     <= 1'b0;
      excess_bytes_o   <= 1'b0;
      excess_packets_o <= 1'b0;
      packets_q        <= '0;
      bytes_q          <= '0;
      packets_change_q <= '0;
      bytes_change_q   <= '0;
    end else begin
      if (advance_i) held_valid_o <= next_valid_i;
      excess_bytes_o   <= bytes_o > settings_i.limit_bytes;
      excess_packets_o <= 32'(packets_q) > 32'(settings_i.limit_packets);
      packets_q        <= count ? packets_without + 1'b1 : packets_without;
      bytes_q          <= count ? bytes_with : bytes_without;

      case ({backlog_add_late, backlog_undo, pop_i})
        3'b100:         packets_change_q <= PacketsWidth'(1);
        3'b010, 3'b001: packets_change_q <= '1;
        3'b011:         packets_change_q <= PacketsWidth'(-2);
        default:        packets_change_q <= '0;
      endcase
      if (backlog_add_late) bytes_change_q <= pop_i ? settled_bytes - pop_bytes : settled_bytes;
      else bytes_change_q <= pop_i ? -settled_bytes - pop_bytes : -settled_bytes;
    end
  end

`ifdef AQM_ASSERT
  BacklogFitsTheRam_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    packets_q <= PacketsWidth'(MostPackets) && bytes_q <= BytesWidth'(MostBytes));
  NoBytesWithoutPackets_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    (packets_q == '0) == (bytes_q == '0));
`endif

endmodule
