// Gives a decision block, which has strobes and levels, the handshakes of a core.
//
// A beat becomes one event a clock, in the order tick, idle, departure, arrival. Its response is
// put together from the block's outputs, Latency clocks after each event or when valid_i is high.
// The block cannot stall, so a beat is accepted only when the FIFO has a place for its response.
//
// It decides nothing itself, but for two things that the queue would do: a packet that does not fit
// is an overflow if the block is not told of that, and a mark on a packet that cannot take one is a
// drop if the block is not told of that.
module aqm_cosim_block_adapter #(
  parameter int         Latency  = 0,     // clocks from an event to its outputs; 0 with HasValid
  parameter int         Interval = 1,     // least clocks from one event to the next
  parameter logic       HasValid = 1'b0,  // events then go one at a time
  parameter logic       HasFull  = 1'b0,
  parameter logic [3:0] Strobes  = '0,    // the events that it has a port for, as in strobe_o
  parameter logic [1:0] Decides  = '0,    // {arrival, departure}: it gives a verdict
  parameter logic [1:0] SeesEcn  = '0     // {arrival, departure}: it has a port for ECN
) (
  input  logic         clk_i,
  input  logic         rst_ni,
  input  logic         in_valid_i,
  output logic         in_ready_o,
  input  logic [255:0] in_beat_i,
  output logic         out_valid_o,
  input  logic         out_ready_i,
  output logic [127:0] out_response_o,

  output logic [3:0]   strobe_o,       // {arrival, departure, idle, tick}
  output logic [255:0] beat_o,         // the beat that the events are from
  output logic [63:0]  now_o,          // microseconds, which never wrap
  output logic [15:0]  random_o,       // Q0.16, drawn for each arrival
  input  logic         ready_i,
  input  logic         valid_i,
  input  logic [1:0]   drop_i,         // {arrival, departure}
  input  logic [1:0]   mark_i,
  input  logic [31:0]  average_i,      // Q16.16
  input  logic [31:0]  probability_i   // Q1.31
);

  localparam logic [3:0] Deciding    = {Decides, 2'b00};
  localparam logic [7:0] SeedAddress = 8'd31;
  localparam logic [3:0] Pass = 4'b00_00, EarlyMark = 4'b01_01, EarlyDrop = 4'b01_10, Overflow = 4'b11_10;
  // A kind of event that gets no verdict need not get a valid_i. We wait this long to find out.
  localparam int TimeoutClocks = 1023;
  localparam int PointerWidth  = $clog2(Latency + 4);

  // What is known of an event when its outputs are due.
  typedef struct packed {
    logic       valid;
    logic       last;      // of its beat
    logic       write;
    logic       happened;  // a beat with no event for the block still takes a clock, to keep its place
    logic [1:0] packet;    // {arrival, departure}
    logic [1:0] capable;   // whether each can take a mark
    logic       full;
  } event_t;
  localparam int EventWidth = 9;

  // Issue: one event after another from beat_o.
  logic [3:0]            pending_q, current, silent_q;
  logic [9:0]            gap_q, waited_q;
  logic [31:0]           lfsr_q;
  logic [PointerWidth:0] owed_q;
  logic accept, in_write, busy_q, waiting_q, issue, finish, last, taken;
  logic was_valid_q, was_immediate_q, immediate, timed_out;

  assign in_write   = in_beat_i[6];
  assign accept     = in_valid_i && in_ready_o;
  assign taken      = out_valid_o && out_ready_i;
  assign current    = pending_q & -pending_q;
  assign last       = pending_q == current;
  assign issue      = rst_ni && busy_q && !waiting_q && (current == '0 || ready_i && gap_q == '0);
  assign strobe_o   = issue ? current & Strobes : '0;
  assign random_o   = lfsr_q[15:0];
  assign in_ready_o = rst_ni && !owed_q[PointerWidth] && (!busy_q || finish && last);

  // A valid_i that stays high from the event before is no answer to this one.
  assign immediate = issue && valid_i && (!was_valid_q || was_immediate_q);
  assign timed_out = waiting_q && (current & Deciding) == '0 && waited_q == 10'(TimeoutClocks);
  assign finish    = !HasValid ? issue
                   : waiting_q ? valid_i || timed_out
                   : issue && ((current & ~silent_q) == '0 || immediate);

  always_ff @(posedge clk_i) begin
    if (accept) beat_o <= in_beat_i;
    was_valid_q     <= valid_i;
    was_immediate_q <= immediate;
    waited_q        <= waiting_q ? waited_q + 1'b1 : '0;
    if (!rst_ni) begin
      busy_q    <= 1'b0;
      waiting_q <= 1'b0;
      pending_q <= '0;
      silent_q  <= '0;
      gap_q     <= '0;
      owed_q    <= '0;
      now_o     <= '0;
      lfsr_q    <= 32'd1;
    end else begin
      busy_q    <= accept || busy_q && !(finish && last);
      waiting_q <= (issue || waiting_q) && !finish;
      if (accept) pending_q <= in_write ? '0 : in_beat_i[4:1] & (Strobes | Deciding);
      else if (finish) pending_q <= pending_q & ~current;
      if (timed_out && !valid_i) silent_q <= silent_q | current;
      if (issue && current != '0) gap_q <= 10'(Interval - 1);
      else if (gap_q != '0) gap_q <= gap_q - 1'b1;
      if (accept != taken) owed_q <= accept ? owed_q + 1'b1 : owed_q - 1'b1;
      if (accept && !in_write) now_o <= now_o + {32'd0, in_beat_i[95:64] - now_o[31:0]};
      // The random source of docs/core-contract.md, as in aqm_lfsr.
      if (accept && in_write && in_beat_i[15:8] == SeedAddress) begin
        lfsr_q <= in_beat_i[95:64] == '0 ? 32'd1 : in_beat_i[95:64];
      end else if (accept && !in_write && in_beat_i[4]) begin
        lfsr_q <= {lfsr_q[15:0], lfsr_q[31:16] ^ lfsr_q[29:14] ^ lfsr_q[25:10] ^ lfsr_q[24:9]};
      end
    end
  end

  // Each event follows its outputs through the block.
  event_t issued, due;

  assign issued.valid    = finish;
  assign issued.last     = last;
  assign issued.write    = beat_o[6];
  assign issued.happened = current != '0;
  assign issued.packet   = current[3:2];
  assign issued.capable  = {beat_o[177:176] != '0, beat_o[241:240] != '0};
  assign issued.full     = beat_o[6:4] == 3'b011;

  if (Latency == 0) begin : gen_immediate
    assign due = issued;
  end else begin : gen_delay
    logic [EventWidth*Latency-1:0] events_q;

    always_ff @(posedge clk_i) events_q <= rst_ni ? (EventWidth * Latency)'({events_q, issued}) : '0;
    assign due = events_q[EventWidth*Latency-1-:EventWidth];
  end

  // Collect: the departure's verdict and the probes wait for the end of their beat.
  logic [1:0]  drops, marks;
  logic [3:0]  arrival, departure, departure_q;
  logic [63:0] probes, probes_q;

  assign drops     = due.packet & (drop_i | mark_i & ~due.capable & ~SeesEcn);
  assign marks     = due.packet & mark_i;
  assign arrival   = due.full && (!HasFull || drops[1]) ? Overflow : drops[1] ? EarlyDrop : marks[1] ? EarlyMark : Pass;
  assign departure = drops[0] ? EarlyDrop : marks[0] ? EarlyMark : departure_q;
  assign probes    = due.happened ? {probability_i, average_i} : probes_q;

  logic [71:0]           responses[2**PointerWidth];
  logic [71:0]           response;
  logic [PointerWidth:0] write_q, read_q;

  always_ff @(posedge clk_i) begin
    if (due.valid && due.last) responses[write_q[PointerWidth-1:0]] <= due.write ? '0 : {probes, departure, arrival};
    if (!rst_ni) begin
      departure_q <= Pass;
      probes_q    <= '0;
      write_q     <= '0;
      read_q      <= '0;
    end else begin
      if (due.valid) departure_q <= due.last ? Pass : departure;
      if (due.valid) probes_q <= probes;
      if (due.valid && due.last) write_q <= write_q + 1'b1;
      if (taken) read_q <= read_q + 1'b1;
    end
  end

  assign response       = responses[read_q[PointerWidth-1:0]];
  assign out_valid_o    = rst_ni && write_q != read_q;
  assign out_response_o = {32'd0, response[71:8], 20'd0, response[7:4], 4'd0, response[3:0]};

endmodule
