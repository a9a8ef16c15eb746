// What the parts of an output queue pass to each other. The AXI-Stream queue and NetFPGA's block
// are both built from them. docs/queue.md describes the parts.
package aqm_oq_pkg;

  // Where a frame's ECN field is, and what it holds. `ecn` is zero for a frame that is not IP.
  typedef struct packed {
    logic       sum_borrows;  // a mark takes the IPv4 checksum below zero
    logic       low_borrows;  // or takes its low byte there
    logic       ipv6;
    logic [1:0] tags;         // VLAN tags before the IP header
    logic [1:0] ecn;
  } header_t;

  // What the way in finds out about a frame.
  typedef struct packed {
    logic [15:0] length;  // bytes
    logic [15:0] words;   // transfers, and so words of the buffer
    logic [15:0] hash;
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

  // What a response tells the store. A ring needs only the ruling.
  typedef struct packed {
    logic       arrival;
    logic       departure;   // to the link, not a discard
    logic [9:0] to_queue;
    logic [9:0] next_queue;  // or with ruling.head_drop, the victim
    ruling_t    ruling;
  } answer_t;

  // A frame that leaves its queue, as the core hears of it.
  typedef struct packed {
    logic        valid;
    logic        discard;     // it makes room for an arrival
    logic [9:0]  from_queue;
    logic [15:0] length;
    logic [15:0] hash;
    logic [1:0]  ecn;
  } departure_t;

  // An arrival's last transfer has passed the buffer.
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
    logic [15:0] words;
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
    logic [15:0] headroom;      // an arrival needs so many bytes, if it is shorter
    logic [31:0] tick_period;   // clocks; 0 for no ticks
    logic [15:0] commit_delay;  // clocks; 0 for no commits
    logic [31:0] idle_span;     // Q24.8 clocks, 1 or more
    logic        enable;        // carry out the core's decisions
    logic        departures;    // ask the core about departures
    logic [1:0]  idle_mode;     // an idle_mode_e
  } settings_t;

  // A register access. `write` and `read` last one clock; the rest holds until the access is over.
  typedef struct packed {
    logic        write;
    logic        read;
    logic [9:0]  word;     // the byte address over 4
    logic [31:0] data;
    logic [3:0]  strobes;
  } access_t;

  // The same, as each register sees it.
  typedef struct packed {
    logic        write;
    logic        read;
    logic        clear;     // all counters, for one clock
    logic        defaults;  // all settings, for one clock
    logic [9:0]  word;
    logic [31:0] data;
    logic [31:0] mask;      // the bits of `data` that the strobes select
  } bus_t;

  // A register's answer to a read. It is all zero from every other register, so answers merge by OR.
  typedef struct packed {
    logic        mapped;
    logic [31:0] value;
  } reply_t;

  typedef enum logic [1:0] {
    IdleNever       = 2'd0,
    IdleOnce        = 2'd1,
    IdleWhileEmpty  = 2'd2,
    IdleWhileSilent = 2'd3
  } idle_mode_e;

  /* verilator lint_off UNUSEDPARAM */
  // Byte addresses on the bus; port 0's, where each port has the register.
  localparam int RegId                = 'h000;
  localparam int RegVersion           = 'h004;
  localparam int RegReset             = 'h008;
  localparam int RegFlip              = 'h00c;
  localparam int RegDebug             = 'h010;
  localparam int RegPktIn             = 'h014;
  localparam int RegPktOut            = 'h018;
  localparam int RegPktStored         = 'h01c;
  localparam int RegBytesStored       = 'h020;
  localparam int RegPktRemoved        = 'h024;
  localparam int RegBytesRemoved      = 'h028;
  localparam int RegPktDropped        = 'h02c;
  localparam int RegBytesDropped      = 'h030;
  localparam int RegPktInQueue        = 'h034;
  localparam int RegValueLow          = 'h100;
  localparam int RegValueHigh         = 'h104;
  localparam int RegClockMhz          = 'h108;
  localparam int RegTime              = 'h10c;
  localparam int RegBufferBytes       = 'h110;
  localparam int RegBufferPackets     = 'h114;
  localparam int RegNoPort            = 'h118;
  localparam int RegBadLength         = 'h11c;
  localparam int RegNameLow           = 'h120;
  localparam int RegNameHigh          = 'h124;
  localparam int RegClockFraction     = 'h128;
  localparam int RegClockPeriod       = 'h12c;
  localparam int RegHashSeed          = 'h130;
  localparam int RegQueues            = 'h134;
  localparam int RegCellBytes         = 'h138;
  localparam int RegLimitPackets      = 'h200;
  localparam int RegLimitBytes        = 'h204;
  localparam int RegTickPeriod        = 'h208;
  localparam int RegCommitDelayClocks = 'h20c;
  localparam int RegIdleSpan          = 'h210;
  localparam int RegMode              = 'h214;
  localparam int RegCoreWrite         = 'h218;
  localparam int RegBytesInQueue      = 'h21c;
  localparam int RegAverage           = 'h220;
  localparam int RegProbability       = 'h224;
  localparam int RegPktHeadDropped    = 'h228;
  localparam int RegBytesHeadDropped  = 'h22c;
  localparam int RegPktMarked         = 'h230;
  localparam int RegPktFull           = 'h234;
  localparam int RegHeadroom          = 'h238;
  localparam int RegPktOverrun        = 'h23c;

  // The distance to the next port's registers, below and from RegLimitPackets.
  localparam int CounterStride = 'h1c;
  localparam int PortStride    = 'h80;

  // The bits of RegReset.
  localparam int ResetCounters = 0;
  localparam int ResetSettings = 4;

  // Yosys 0.23 takes $bits of a signal but not of a package's type.
  localparam int HeaderWidth  = 7;
  localparam int FrameWidth   = 48 + HeaderWidth;
  localparam int RulingWidth  = 6;
  localparam int AnswerWidth  = 22 + RulingWidth;
  localparam int RemovedWidth = 35;
  localparam int TagWidth     = 8;
  localparam int ReplyWidth   = 33;

  // Frames between the input and their verdicts. It bounds every FIFO on that way.
  localparam int StagingDepth = 128;
  // The same in linked lists, where the frames are in their cells by then.
  localparam int PendingDepth = 32;
  // Frames between the head of the queue and the reader.
  localparam int LeavingDepth = 32;
  // Q40.8 microseconds. Cores see 32 whole bits; the rest lets a sojourn saturate, for up to 12 days.
  localparam int TimeWidth = 48;
  // What the flow hash adds to the parser's latency.
  localparam int HashClocks = 9;
  /* verilator lint_on UNUSEDPARAM */

  // The parser's latency.
  function automatic int parse_clocks(input bit hashed);
    parse_clocks = hashed ? 2 + HashClocks : 2;
  endfunction

  // The unit in which frames take the buffer. A link has to last for 4 clocks of reading.
  function automatic int cell_bytes(input int word_bytes, input int queues);
    cell_bytes = queues == 1 ? word_bytes : word_bytes > 16 ? 4 * word_bytes : 64;
  endfunction

  // The cells that linked lists keep for frames on their way in: 16 KiB, or a quarter of the buffer.
  function automatic int reserve_cells(input int buffer_bytes, input int bytes_per_cell);
    reserve_cells = (buffer_bytes < 65536 ? buffer_bytes / 4 : 16384) / bytes_per_cell;
  endfunction

endpackage
