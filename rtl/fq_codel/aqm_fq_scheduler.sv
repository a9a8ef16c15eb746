// Deficit round robin over a list of new queues and one of old queues, in one step for each event.
// It takes an event on every other clock, and a departure on every fourth.
//
// The RFC leaves an emptied queue in the old list for a round, so that it cannot come back as new at
// once, and skips it when its turn comes. Here the lists hold only queues with a packet. An emptied
// queue notes the place that it would have had, and lingers until the old list has passed it. A
// packet that comes meanwhile gets no fresh quantum: the queue returns to the new list if it has
// credit left, and otherwise joins the old one.
module aqm_fq_scheduler #(
  parameter int QueueWidth = 10
) (
  input  logic                  clk_i,
  input  logic                  rst_ni,
  input  aqm_pkg::write_t       write_i,
  input  logic                  event_i,
  input  logic [QueueWidth-1:0] queue_i,

  // One clock after event_i.
  input  logic                  seen_i,     // the queue has an entry
  input  logic                  arrival_i,  // otherwise a packet leaves
  input  logic                  empties_i,  // it was the last
  input  logic [19:0]           charge_i,   // the bytes that are sent; zero for an arrival

  output logic [19:0]           credit_o,   // from three clocks after event_i: that queue's
  output logic [QueueWidth-1:0] next_o      // five clocks after event_i
);

  typedef enum logic [2:0] {
    Idle           = 3'b000,
    Lingering      = 3'b010,
    LingeringSpent = 3'b011,  // its last packet ended its turn
    InNewList      = 3'b100,
    InOldList      = 3'b101
  } status_e;

  typedef struct packed {
    logic [2:0]  status;  // a status_e
    logic [19:0] credit;  // the RFC's deficit less 1, so a turn ends when it would go negative
    logic [15:0] place;   // while it lingers: how many queues had joined the old list when it emptied
  } entry_t;

  logic [19:0] first_credit, refill;

  aqm_register #(.Address(aqm_addr_pkg::FqCodelFirstCredit), .Width(20)) u_first_credit (
    .clk_i, .rst_ni, .write_i, .value_o(first_credit)
  );
  aqm_register #(.Address(aqm_addr_pkg::FqCodelRefill), .Width(20)) u_refill (
    .clk_i, .rst_ni, .write_i, .value_o(refill)
  );

  logic [3:1]            event_q;  // by stage
  logic [QueueWidth-1:0] queue_s1_q, queue_s3;
  entry_t                entry, entry_d, entry_s3_q;

  aqm_delay #(.Width(QueueWidth), .Clocks(2)) u_queue (.clk_i, .data_i(queue_s1_q), .data_o(queue_s3));

  aqm_fq_table #(.Width(39), .QueueWidth(QueueWidth)) u_table (
    .clk_i,
    .read_i       (event_i),
    .read_queue_i (queue_i),
    .blank_i      (!seen_i),
    .entry_o      (entry),
    .write_i      (event_q[3]),
    .write_queue_i(queue_s3),
    .entry_i      (entry_s3_q)
  );

  logic [19:0] charge_s2_q, credit;
  logic [20:0] refill_less_charge_s2_q, left;  // two's complement, like the next
  logic [21:0] refilled;
  logic [15:0] old_joins_q, old_exits_q, after_head, before_tail;
  logic        arrival_s2_q, empties_s2_q, listed, spent, in_debt, joins, moves, unused_bits;
  logic        in_round, lingers, returns_old;
  logic        unlink_s3_q, from_old_s3_q, link_s3_q, to_old_s3_q;

  // The credit with and without a refill are two additions side by side.
  assign credit   = entry.credit;
  assign left     = 21'(credit) - 21'(charge_s2_q);
  assign refilled = 22'(credit) + {refill_less_charge_s2_q[20], refill_less_charge_s2_q};
  assign spent    = left[20];
  assign in_debt  = refilled[21];

  // exits < place <= joins, in numbers that wrap.
  assign after_head  = old_exits_q - entry.place;
  assign before_tail = old_joins_q - entry.place;
  assign in_round    = after_head[15] && !before_tail[15];
  assign lingers     = in_round && (entry.status == Lingering || entry.status == LingeringSpent);
  assign returns_old = in_round && entry.status == LingeringSpent;
  assign unused_bits = ^{refilled[20], after_head[14:0], before_tail[14:0]};

  assign listed = entry.status == InNewList || entry.status == InOldList;
  assign joins  = arrival_s2_q && !listed;
  assign moves  = listed && (spent || empties_s2_q);

  always_comb begin
    entry_d.place = old_joins_q;

    if (joins && !lingers) entry_d.credit = first_credit;
    else entry_d.credit = !spent ? left[19:0] : in_debt ? '0 : refilled[19:0];

    if (joins) entry_d.status = returns_old ? InOldList : InNewList;
    else if (!listed) entry_d.status = Idle;
    else if (empties_s2_q) entry_d.status = spent ? LingeringSpent : entry.status == InNewList ? Lingering : Idle;
    else entry_d.status = spent ? InOldList : entry.status;
  end

  always_ff @(posedge clk_i) begin
    queue_s1_q              <= queue_i;
    arrival_s2_q            <= arrival_i;
    empties_s2_q            <= empties_i;
    charge_s2_q             <= charge_i;
    refill_less_charge_s2_q <= 21'(refill) - 21'(charge_i);

    from_old_s3_q <= entry.status == InOldList;
    to_old_s3_q   <= !joins || returns_old;

    if (!rst_ni) begin
      {event_q, unlink_s3_q, link_s3_q, entry_s3_q, old_joins_q, old_exits_q} <= '0;
    end else begin
      event_q     <= {event_q[2:1], event_i};
      unlink_s3_q <= event_q[2] && moves;
      link_s3_q   <= event_q[2] && (joins || (moves && !empties_s2_q));
      if (event_q[2]) entry_s3_q <= entry_d;
      if (link_s3_q && to_old_s3_q) old_joins_q <= old_joins_q + 1'b1;
      if (unlink_s3_q && from_old_s3_q) old_exits_q <= old_exits_q + 1'b1;
    end
  end

  assign credit_o = entry_s3_q.credit;

  aqm_fq_lists #(.QueueWidth(QueueWidth)) u_lists (
    .clk_i, .rst_ni,
    .queue_i     (queue_s1_q),
    .may_unlink_i(event_q[1] && !arrival_i),
    .unlink_i    (unlink_s3_q),
    .from_old_i  (from_old_s3_q),
    .link_i      (link_s3_q),
    .to_old_i    (to_old_s3_q),
    .first_o     (next_o)
  );

`ifdef AQM_ASSERT
  NoReadDuringAWrite_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    event_i |-> !event_q[3]);
  OldListFitsTheQueues_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    16'(old_joins_q - old_exits_q) <= 16'(2 ** QueueWidth));
  OnlyADepartureMoves_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    event_q[2] && moves |-> !arrival_s2_q);
  // The backlogs and the lists agree on which queues hold a packet.
  ABacklogIsListed_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    event_q[2] && !arrival_s2_q && !empties_s2_q |-> listed);
`endif

endmodule
