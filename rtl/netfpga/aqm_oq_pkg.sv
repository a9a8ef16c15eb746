// What the modules of aqm_output_queues pass to each other. docs/netfpga.md describes the block.
package aqm_oq_pkg;

  // Where a frame's ECN field is, and what it holds. `ecn` is zero for a frame that is not IP.
  typedef struct packed {
    logic       ipv6;
    logic [1:0] tags;  // VLAN tags before the IP header
    logic [1:0] ecn;
  } header_t;

  // What the first beat tells of a frame.
  typedef struct packed {
    logic [15:0] length;  // bytes
    logic [11:0] words;   // beats, and so words of the buffer
    header_t     header;
  } frame_t;

  // What a port does with an arrival.
  typedef struct packed {
    logic reserved;   // it holds space in the RAM
    logic counted;    // it fitted the limits too, so it is in the backlog
    logic keep;
    logic mark;
    logic head_mark;
    logic head_drop;
  } ruling_t;

  // An arrival's last beat has passed the buffer.
  typedef struct packed {
    logic    stored;
    logic    dropped;
    ruling_t ruling;
    frame_t  frame;
  } settled_t;

  // A frame has left the buffer.
  typedef struct packed {
    logic        valid;
    logic        dropped;
    logic        marked;
    logic [15:0] length;
    logic [11:0] words;
  } removed_t;

  // What is needed to carry out the response to a beat.
  typedef struct packed {
    logic write;
    logic arrival;
    logic departure;
    logic obey;
    logic reserved;
    logic counted;
    logic arrival_capable;
    logic departure_capable;
  } tag_t;

  // One port's registers.
  typedef struct packed {
    logic [15:0] limit_packets;
    logic [26:0] limit_bytes;
    logic [31:0] tick_period;   // clocks; 0 for no ticks
    logic [15:0] commit_delay;  // clocks; 0 for no commits
    logic [31:0] idle_span;     // Q24.8 clocks, 1 or more
    logic        enable;        // carry out the core's decisions
    logic        departures;    // ask the core about departures
    logic [1:0]  idle_mode;
  } settings_t;

  // A register access. `write` and `read` last one clock; the rest holds until the access is over.
  typedef struct packed {
    logic        write;
    logic        read;
    logic        clear;     // all counters, for one clock
    logic        defaults;  // all settings, for one clock
    logic [9:0]  word;      // the byte address over 4
    logic [31:0] data;
    logic [31:0] mask;      // the bits of `data` that the strobes select
  } bus_t;

  /* verilator lint_off UNUSEDPARAM */
  localparam logic [1:0] IdleOnce        = 2'd1;
  localparam logic [1:0] IdleWhileEmpty  = 2'd2;
  localparam logic [1:0] IdleWhileSilent = 2'd3;

  // Yosys 0.23 takes $bits of a signal but not of a package's type.
  localparam int FrameWidth = 33;

  // Frames between the input and their verdicts. It bounds every FIFO on that way.
  localparam int StagingDepth = 128;
  // Frames between the head of the queue and the reader.
  localparam int LeavingDepth = 32;
  // Microseconds. Cores see 32 bits; the rest lets a sojourn saturate, for up to 12 days.
  localparam int TimeWidth = 40;
  /* verilator lint_on UNUSEDPARAM */

endpackage
