// RED's decision: signals spaced evenly by counting the arrivals since the last one.
//
// The test takes two clocks from the count, so an arrival starts it before the two beats ahead are
// decided. All that they can do to the count is known early, but for an early signal. The test
// therefore runs on a guess that assumes none, and on the counts 1 and 2 that one would leave.
// The true count picks the answer, so the rule is exact and its loop holds no multiplier.
//
// Stages count from zone_i, which the outputs follow by SpacingLatency.
module aqm_spacing #(
  parameter int Lead       = 2,  // clocks from beat_i to its zone_i; 2 or more
  parameter int CountAbove = 1,  // the count after a forced drop; 0 to 2
  parameter bit CanWait    = 0   // there is a register for ns-2's `wait`
) (
  input  logic            clk_i,
  input  logic            rst_ni,
  input  aqm_pkg::write_t write_i,
  input  aqm_pkg::beat_t  beat_i,
  input  aqm_pkg::zone_t  zone_i,
  input  logic            marking_i,
  input  logic            ns2_i,          // ns-2's first count, and its spared arrivals
  output logic [7:0]      decision_o,
  output logic [16:0]     probability_o,  // Q1.16: 0 below the band and 1 above it
  output logic [15:0]     count_o         // the paper's count plus 1: what the next arrival uses
);

  // What a beat does, as far as that is known without the test.
  typedef struct packed {
    logic       overflow;
    logic       marks;
    logic       forced;
    logic       tested;   // an early signal, or else one more on the count
    logic       restart;  // the count becomes `start`
    logic [1:0] start;
  } plan_t;

  // What the spacing needs of an arrival.
  typedef struct packed {
    logic full;
    logic marks;
    logic spared;  // ns-2 signals nothing at a queue of 1 or less
  } arrival_t;

  arrival_t    arrival_at_beat, arrival;
  plan_t       plan, plan_s1_q, plan_s2_q, plan_s3_q;
  logic        draw, arrival_s0_q, below, untested, count_zero_q, unused_beat;
  logic [15:0] random;

  assign unused_beat = ^beat_i;

  aqm_flag_delay #(.Clocks(Lead - 1)) u_draw (
    .clk_i, .rst_ni, .flag_i(beat_i.flags.arrival), .flag_o(draw)
  );
  aqm_lfsr u_lfsr (.clk_i, .rst_ni, .write_i, .draw_i(draw), .random_o(random));

  assign arrival_at_beat.full   = beat_i.flags.full;
  assign arrival_at_beat.marks  = marking_i && beat_i.arrival.ecn != aqm_pkg::NotEct;
  assign arrival_at_beat.spared = ns2_i && beat_i.packets[15:1] == '0;

  aqm_delay #(.Width(3), .Clocks(Lead)) u_arrival (
    .clk_i, .data_i(arrival_at_beat), .data_o(arrival)
  );

  // ns-2 passes the first arrival in the band and counts it, so the second uses 2.
  assign below    = zone_i.below || arrival.spared;
  assign untested = below || zone_i.above || (ns2_i && count_zero_q);

  assign plan.overflow = arrival.full;
  assign plan.marks    = arrival.marks;
  assign plan.forced   = !below && zone_i.above;
  assign plan.tested   = !untested;
  assign plan.restart  = untested;
  assign plan.start    = below ? 2'd0 : zone_i.above ? 2'(CountAbove) : 2'd2;

  logic [15:0] guess;
  logic [1:0]  recent_signals_q;  // on the two beats ahead of stage 3
  logic        waits, hit_guess, hit_one, hit_two, guess_holds, hit, signal, reload_guess;

  if (CanWait) begin : gen_wait
    aqm_register #(.Address(aqm_addr_pkg::AredWait), .Width(1)) u_waits (
      .clk_i, .rst_ni, .write_i, .value_o(waits)
    );
  end else begin : gen_no_wait
    assign waits = 1'b0;
  end

  aqm_spacing_test u_test (
    .clk_i,
    .waits_i      (waits),
    .random_i     (random),
    .probability_i(zone_i.probability),
    .guess_i      (guess),
    .hit_guess_o  (hit_guess),
    .hit_one_o    (hit_one),
    .hit_two_o    (hit_two)
  );

  // Within two beats of a signal the count is 1 or 2, or else a 0 that the guess has seen.
  assign guess_holds  = recent_signals_q == '0 || count_o[1:0] == '0;
  assign hit          = guess_holds ? hit_guess : count_o[0] ? hit_one : hit_two;
  assign signal       = plan_s3_q.tested && hit;
  assign reload_guess = signal && !plan_s2_q.restart;

  aqm_count u_guess (
    .clk_i, .rst_ni,
    .restart_i(plan_s1_q.restart || reload_guess),
    .start_i  (plan_s1_q.restart ? plan_s1_q.start :
                                   2'd1 + 2'(plan_s2_q.tested) + 2'(plan_s1_q.tested)),
    .step_i   (plan_s1_q.tested),
    .count_o  (guess)
  );
  aqm_count u_count (
    .clk_i, .rst_ni, .count_o,
    .restart_i(plan_s3_q.restart || signal),
    .start_i  (plan_s3_q.restart ? plan_s3_q.start : 2'd1),
    .step_i   (plan_s3_q.tested)
  );

  // The probe's limits are applied midway, which leaves no chain long enough to take up LUTs.
  aqm_pkg::zone_t zone_s2;
  logic [16:0]    probability_s3_q;

  aqm_delay #(.Width(19), .Clocks(aqm_red_pkg::SpacingTestLatency - 1)) u_zone (
    .clk_i, .data_i(zone_i), .data_o(zone_s2)
  );

  always_ff @(posedge clk_i) begin
    probability_s3_q <= zone_s2.below ? 17'd0 :
                        zone_s2.above ? aqm_red_pkg::Certain : zone_s2.probability;
    probability_o    <= probability_s3_q;

    if (plan_s3_q.overflow) decision_o <= aqm_pkg::Overflow;
    else if (plan_s3_q.forced) decision_o <= aqm_pkg::ForcedDrop;
    else if (signal) decision_o <= plan_s3_q.marks ? aqm_pkg::EarlyMark : aqm_pkg::EarlyDrop;
    else decision_o <= aqm_pkg::Pass;

    recent_signals_q <= {recent_signals_q[0], signal};
    if (!rst_ni) begin
      arrival_s0_q <= 1'b0;
      count_zero_q <= 1'b1;
      plan_s1_q    <= '0;
      plan_s2_q    <= '0;
      plan_s3_q    <= '0;
    end else begin
      arrival_s0_q <= draw;
      if (arrival_s0_q) count_zero_q <= plan.start == 2'd0;
      plan_s1_q <= arrival_s0_q ? plan : '0;
      plan_s2_q <= plan_s1_q;
      plan_s3_q <= plan_s2_q;
    end
  end

`ifdef AQM_ASSERT
  initial begin
    LeadLegal_A: assert (Lead >= 2);
    CountAboveLegal_A: assert (CountAbove >= 0 && CountAbove <= 2);
  end

  GuessWasTheCount_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    plan_s3_q.tested && guess_holds |-> $past(guess, 2) == count_o);
  OtherwiseCountIsOneOrTwo_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    plan_s3_q.tested && !guess_holds |-> count_o == 16'd1 || count_o == 16'd2);
`endif

endmodule
