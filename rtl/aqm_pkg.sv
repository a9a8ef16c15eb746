// The contract between a queue and a decision core. docs/core-contract.md describes it.
//
// Fields sit on byte boundaries, so a beat is 8 words and a response 4 on a bus or in memory.
// Synthesis removes the bits that a core does not read.
package aqm_pkg;

  typedef struct packed {
    logic [7:0]  from_queue; // for a departure, the queue that it leaves
    logic [5:0]  reserved1;
    logic [1:0]  ecn;        // as in the IP header; zero is not ECN-capable
    logic [15:0] hash;       // equal for packets of one flow
    logic [11:0] reserved0;
    logic [19:0] length;     // bytes
  } packet_t;

  // A core applies these from the lowest bit up.
  typedef struct packed {
    logic reserved;
    logic write;      // a register write; the other flags are ignored
    logic full;       // the arrival does not fit
    logic arrival;
    logic departure;
    logic idle;       // the idle timer fires
    logic tick;       // the sampling timer fires
    logic commit;     // the slow update of the latest earlier tick takes effect
  } flags_t;

  typedef struct packed {
    packet_t     departure;
    packet_t     arrival;
    logic [31:0] sojourn;   // microseconds; for a write, the value's high half
    logic [31:0] now;       // microseconds, wrapping; for a write, the value's low half
    logic [4:0]  reserved;
    logic [26:0] bytes;     // backlog after the departure and before the arrival, up to 2^26
    logic [15:0] packets;   // the same backlog
    logic [7:0]  address;   // for a write, the register
    flags_t      flags;
  } beat_t;

  // A decision is a verdict (bits 1:0), its cause (3:2) and whether it hits the head (4).
  typedef struct packed {
    logic [31:0] detail;       // probe: more state, as the algorithm chooses
    logic [31:0] probability;  // probe: Q1.31
    logic [31:0] average;      // probe: the smoothed backlog, or what stands for it
    logic [7:0]  next_queue;   // the queue to serve next
    logic [7:0]  to_queue;     // the queue that the arrival joins
    logic [7:0]  departure;    // decision
    logic [7:0]  arrival;      // decision
  } response_t;

  // A register write, as the shell hands it to a datapath.
  typedef struct packed {
    logic        valid;
    logic [7:0]  address;
    logic [63:0] value;
  } write_t;

  // Where an average stands on a drop curve.
  typedef struct packed {
    logic        below;        // wins over `above`
    logic        above;
    logic [16:0] probability;  // Q1.16, at most 1; counts only between the two
  } zone_t;

  // No one core uses all of these.
  /* verilator lint_off UNUSEDPARAM */
  localparam logic [7:0] Pass       = 8'b0_00_00;
  localparam logic [7:0] EarlyMark  = 8'b0_01_01;
  localparam logic [7:0] EarlyDrop  = 8'b0_01_10;
  localparam logic [7:0] ForcedMark = 8'b0_10_01;
  localparam logic [7:0] ForcedDrop = 8'b0_10_10;
  localparam logic [7:0] Overflow   = 8'b0_11_10;
  localparam logic [7:0] AtHead     = 8'b1_00_00;
  /* verilator lint_on UNUSEDPARAM */

endpackage
