// The contract between a queue and a decision core. docs/core-contract.md describes it.
//
// Fields sit on byte boundaries, so a beat is 8 words and a response 4 on a bus or in memory.
// Synthesis removes the bits that a core does not read.
//
// A queue sends a beat_t, which holds a packet_t for its arrival and one for its departure. The
// core answers with a response_t, which holds a decision_t for each.
package aqm_pkg;

  // The ECN field of RFC 3168.
  typedef enum logic [1:0] {
    NotEct = 2'b00,
    Ect1   = 2'b01,
    Ect0   = 2'b10,
    Ce     = 2'b11
  } ecn_e;

  typedef enum logic [1:0] {
    VerdictPass = 2'd0,
    VerdictMark = 2'd1,
    VerdictDrop = 2'd2
  } verdict_e;

  typedef enum logic [1:0] {
    CauseNone     = 2'd0,
    CauseEarly    = 2'd1,
    CauseForced   = 2'd2,
    CauseOverflow = 2'd3
  } cause_e;

  // Ports carry a decision as plain bits, so that a core can assign any 8-bit value to one.
  typedef struct packed {
    logic       evicts;
    logic [1:0] high_bits;  // of a queue's number
    logic       at_head;    // the arrival joins, and the verdict falls on the front of the queue
    cause_e     cause;
    verdict_e   verdict;
  } decision_t;

  typedef struct packed {
    logic [7:0]  from_queue; // for a departure, its queue; for an arrival, the sojourn's fraction
    logic [5:0]  reserved1;
    logic [1:0]  ecn;        // an ecn_e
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

  typedef struct packed {
    logic [31:0] detail;       // probe: more state, as the algorithm chooses
    logic [31:0] probability;  // probe: Q1.31
    logic [31:0] average;      // probe: the smoothed backlog, or what stands for it
    logic [7:0]  next_queue;   // the queue to serve next
    logic [7:0]  to_queue;     // the queue that the arrival joins
    logic [7:0]  departure;    // a decision_t
    logic [7:0]  arrival;      // a decision_t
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

  // The decisions, each a decision_t. No one core uses all of these.
  /* verilator lint_off UNUSEDPARAM */
  localparam logic [7:0] Pass       = {4'd0, CauseNone, VerdictPass};
  localparam logic [7:0] EarlyMark  = {4'd0, CauseEarly, VerdictMark};
  localparam logic [7:0] EarlyDrop  = {4'd0, CauseEarly, VerdictDrop};
  localparam logic [7:0] ForcedMark = {4'd0, CauseForced, VerdictMark};
  localparam logic [7:0] ForcedDrop = {4'd0, CauseForced, VerdictDrop};
  localparam logic [7:0] Overflow   = {4'd0, CauseOverflow, VerdictDrop};
  localparam logic [7:0] AtHead     = {4'd1, CauseNone, VerdictPass};  // OR it with a signal
  localparam logic [7:0] Evict      = {4'd9, CauseOverflow, VerdictDrop};  // next_queue is the victim
  /* verilator lint_on UNUSEDPARAM */

  // A core with a queue for each flow has queue numbers of 10 bits, and is told of discards. These
  // take plain bits, since Yosys 0.23 cannot select a member of a function's argument.
  /* verilator lint_off UNUSEDSIGNAL */
  /* verilator coverage_off */  // Most cores call none of them.
  function automatic logic [9:0] departure_queue(input logic [255:0] beat);
    departure_queue = {beat[9:8], beat[255:248]};
  endfunction

  // The departure is not to be sent: the queue has dropped it to carry out an Evict.
  function automatic logic discards(input logic [255:0] beat);
    discards = beat[15];
  endfunction

  function automatic logic [9:0] queue_to_join(input logic [127:0] response);
    queue_to_join = {response[6:5], response[23:16]};
  endfunction

  function automatic logic [9:0] queue_to_serve(input logic [127:0] response);
    queue_to_serve = {response[14:13], response[31:24]};
  endfunction

  // An arrival's decision carries the high bits of to_queue, and a departure's those of next_queue.
  function automatic logic [7:0] with_high_bits(input logic [7:0] decision, input logic [1:0] high_bits);
    with_high_bits = {decision[7], high_bits, decision[4:0]};
  endfunction
  /* verilator coverage_on */
  /* verilator lint_on UNUSEDSIGNAL */

endpackage
