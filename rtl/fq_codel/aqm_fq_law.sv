// CoDel for each queue, with its state in block RAM. It takes a departure on every fourth clock.
//
// The entry and the time hold for all four clocks, so the three stages of an update share them.
module aqm_fq_law #(
  parameter int QueueWidth = 10
) (
  input  logic                  clk_i,
  input  logic                  rst_ni,
  input  logic                  departure_i,
  input  logic [QueueWidth-1:0] queue_i,
  input  logic                  served_i,  // one clock after departure_i: the queue has an entry
  input  logic [35:0]           time_i,    // from two clocks after it: intervals, Q15.21, wrapping
  input  logic                  low_i,     // three clocks after it: the delay counts as low
  output logic                  signal_o,  // four clocks after it
  output logic [31:0]           detail_o   // from five clocks after it: a fold of the new entry
);

  localparam int UpdateStage = 5;

  localparam logic [21:0] Interval = 22'h20_0000;
  localparam logic [25:0] CountTwo = {3'd0, 7'd2, 16'd2};

  typedef enum logic [1:0] {
    BelowTarget = 2'b00,
    AboveTarget = 2'b01,
    Dropping    = 2'b10
  } state_e;

  // The times have the RFC's names. The counts are as aqm_codel_step has them.
  typedef struct packed {
    logic [1:0]  state;        // a state_e
    logic [25:0] count;        // of the next signal; outside the drop state, if that is resumed
    logic [25:0] since_entry;  // the RFC's count - lastcount
    logic [35:0] first_above_time;
    logic [35:0] drop_next;
  } entry_t;

  logic [UpdateStage:1]  departure_q;  // by stage
  logic [QueueWidth-1:0] queue_s5;
  entry_t                entry, entry_d, entry_s5_q;

  aqm_delay #(.Width(QueueWidth), .Clocks(UpdateStage)) u_queue (.clk_i, .data_i(queue_i), .data_o(queue_s5));

  aqm_fq_table #(.Width(126), .QueueWidth(QueueWidth)) u_table (
    .clk_i,
    .read_i       (departure_i),
    .read_queue_i (queue_i),
    .blank_i      (!served_i),
    .entry_o      (entry),
    .write_i      (departure_q[UpdateStage]),
    .write_queue_i(queue_s5),
    .entry_i      (entry_s5_q)
  );

  // Stage 3: all that does not depend on the decision.
  logic [35:0] lateness, since_first_above;
  logic [25:0] count, next_count, next_since_entry;
  logic [21:0] gap, gap_s3_q;
  logic [10:0] lateness_s3_q;  // in units of 16 intervals, two's complement
  logic        interval_over_s3_q, unused_bits;

  assign count             = entry.count;
  assign lateness          = time_i - entry.drop_next;
  assign since_first_above = time_i - entry.first_above_time;
  assign unused_bits       = ^{lateness[24:0], since_first_above[34:0]};

  aqm_codel_root u_root (.exponent_i(count[25:23]), .index_i(count[22:16]), .root_o(gap));
  aqm_codel_step u_count (.value_i(count), .value_o(next_count));
  aqm_codel_step u_since_entry (.value_i(entry.since_entry), .value_o(next_since_entry));

  always_ff @(posedge clk_i) begin
    gap_s3_q           <= gap;
    lateness_s3_q      <= lateness[35:25];
    interval_over_s3_q <= !since_first_above[35];
  end

  // Stage 4: the decision, and the two terms of the next signal's time.
  logic [35:0] base_s4_q;
  logic [21:0] gap_s4_q;
  logic        due, far_behind, resumes, enters, repeats, low_s4_q, enters_s4_q, fresh_s4_q;

  assign due        = !lateness_s3_q[10];
  assign far_behind = lateness_s3_q[9:2] != '0;  // by 64 intervals, if it is due
  assign resumes    = lateness_s3_q == '0 && count[15:1] != '0;
  assign enters     = !low_i && entry.state == AboveTarget && interval_over_s3_q;
  assign repeats    = !low_i && entry.state == Dropping && due;

  always_ff @(posedge clk_i) begin
    low_s4_q    <= low_i;
    enters_s4_q <= enters;
    fresh_s4_q  <= enters && !resumes;

    // Marks cannot catch up as drops do, so a schedule that is far behind starts anew.
    base_s4_q <= enters || (repeats && far_behind) ? time_i : entry.drop_next;
    if (enters) gap_s4_q <= resumes ? gap_s3_q : Interval;
    else gap_s4_q <= repeats && !far_behind ? gap_s3_q : '0;
  end

  // Stage 5: the new entry.
  logic leaves;

  assign leaves = low_s4_q && entry.state == Dropping;

  always_comb begin
    entry_d           = entry;
    entry_d.drop_next = base_s4_q + 36'(gap_s4_q);

    if (entry.state == BelowTarget) entry_d.first_above_time = time_i + 36'(Interval);

    if (low_s4_q) entry_d.state = BelowTarget;
    else if (signal_o) entry_d.state = Dropping;
    else if (entry.state == BelowTarget) entry_d.state = AboveTarget;

    if (leaves) entry_d.count = entry.since_entry;
    else if (signal_o) entry_d.count = fresh_s4_q ? CountTwo : next_count;

    if (signal_o) entry_d.since_entry = enters_s4_q ? '0 : next_since_entry;
  end

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      departure_q <= '0;
      signal_o    <= 1'b0;
      entry_s5_q  <= '0;
    end else begin
      departure_q <= {departure_q[UpdateStage-1:1], departure_i};
      signal_o    <= departure_q[3] && (enters || repeats);
      if (departure_q[4]) entry_s5_q <= entry_d;
    end
  end

  logic [35:0] new_drop_next;
  logic [25:0] new_count;
  logic        unused_probes;

  assign new_drop_next = entry_s5_q.drop_next;
  assign new_count     = entry_s5_q.count;
  assign detail_o      = new_drop_next[31:0] ^ {new_count[15:0], 12'd0, new_drop_next[35:32]};
  assign unused_probes = ^new_count[25:16];

`ifdef AQM_ASSERT
  DeparturesLieApart_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    departure_i |-> departure_q[3:1] == '0 && !departure_q[UpdateStage]);
  TimeHolds_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    departure_q[3] || departure_q[4] |-> $stable(time_i));
  DropStateHasACount_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    departure_q[2] && entry.state == Dropping |-> count[15:0] >= 16'd2);
`endif

endmodule
