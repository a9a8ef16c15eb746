// CoDel's control law: in the drop state, signals come 1/sqrt(count) intervals apart. Four clocks.
//
// Signals can follow each other on every clock, so the gap is looked up one signal ahead. Between
// two drop states lie at least two departures: one below the target and one that starts the wait.
// An entry uses their two clocks to choose its count and to look up its first gap.
module aqm_codel_law (
  input  logic            clk_i,
  input  logic            rst_ni,
  input  aqm_pkg::write_t write_i,
  input  logic [29:0]     clock_i,      // intervals, Q9.21
  input  logic            departure_i,  // these three come one clock after clock_i
  input  logic            dropping_i,   // the departure is in the drop state
  input  logic            enter_i,      // and it is the first there
  output logic            signal_o,
  output logic [31:0]     detail_o      // with signal_o: a fold of how late it is, and its count
);

  localparam logic [8:0] Memory = 9'd16;  // intervals for which a count can be resumed

  // As aqm_codel_count holds it.
  typedef struct packed {
    logic [2:0]  exponent;
    logic [6:0]  index;
    logic [15:0] exact;
  } count_t;

  logic [15:0] first_count;
  logic [9:0]  first_rounded;

  aqm_register #(.Address(aqm_addr_pkg::CodelFirstCount), .Width(16)) u_first_count (
    .clk_i, .rst_ni, .write_i, .value_o(first_count)
  );
  aqm_codel_round u_round (.clk_i, .count_i(first_count), .rounded_o(first_rounded));

  logic [3:2]  departure_q, dropping_q, enter_q;  // by stage
  logic [29:0] time_less_memory_s1_q, time_s2_q, time_s3_q, drop_next_q, lateness;
  logic [28:0] unused_age;
  logic [21:0] next_gap, gap_q;
  logic [15:0] count_q;
  logic        forgotten_q, within_memory, not_due, far_behind, past_memory, resume, signal, advance;
  count_t      next_count, count_since_entry;

  // Less than 256 intervals separate the two sides of each difference, or else forgotten_q is set.
  assign {within_memory, unused_age} = time_less_memory_s1_q - drop_next_q;
  assign lateness = time_s3_q - drop_next_q;

  assign not_due     = lateness[29];
  assign far_behind  = lateness[27];                       // by 64 intervals, if it is due
  assign past_memory = !not_due && lateness[27:25] != '0;  // by 16 intervals

  assign resume  = within_memory && !forgotten_q && (count_since_entry.exact >> 1) != '0;
  assign signal  = dropping_q[3] && !not_due;
  assign advance = signal || enter_q[2];

  // The RFC's count - lastcount.
  aqm_codel_count u_count_since_entry (
    .clk_i,
    .load_i (enter_i || !rst_ni),
    .value_i(26'd0),
    .step_i (signal && !enter_q[3]),
    .value_o(count_since_entry)
  );
  aqm_codel_count u_next_count (
    .clk_i,
    .load_i (enter_i),
    .value_i(resume ? count_since_entry : {first_rounded, first_count}),
    .step_i (advance),
    .value_o(next_count)
  );
  aqm_codel_root u_root (.exponent_i(next_count.exponent), .index_i(next_count.index), .root_o(next_gap));

  always_ff @(posedge clk_i) begin
    time_less_memory_s1_q <= {clock_i[29:21] - Memory, clock_i[20:0]};
    time_s2_q             <= {time_less_memory_s1_q[29:21] + Memory, time_less_memory_s1_q[20:0]};
    time_s3_q             <= time_s2_q;

    if (advance) begin
      count_q <= next_count.exact;
      gap_q   <= next_gap;
      // Marks cannot catch up as drops do, so a schedule that is far behind starts anew.
      drop_next_q <= enter_q[2] ? time_s2_q : far_behind ? time_s3_q : drop_next_q + 30'(gap_q);
    end

    if (departure_q[3]) forgotten_q <= !dropping_q[3] && (forgotten_q || past_memory);

    detail_o <= {lateness[15:0] ^ 16'(lateness[28:16]), count_q};
    signal_o <= rst_ni && signal;

    departure_q <= {departure_q[2], departure_i};
    dropping_q  <= rst_ni ? {dropping_q[2], dropping_i} : '0;
    enter_q     <= {enter_q[2], enter_i};
  end

`ifdef AQM_ASSERT
  EntriesLieApart_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    dropping_i && enter_i |-> dropping_q == '0);

  EntrySignalsAtOnce_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    dropping_q[3] && enter_q[3] |-> signal);
`endif

endmodule
