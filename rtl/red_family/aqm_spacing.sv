// RED's decision: signals spaced evenly by counting the arrivals since the last one.
//
// The test takes two clocks from the count, so an arrival starts it before the two beats ahead are
// decided. All that they can do to the count is known early, but for an early signal. The test
// therefore runs on a guess that assumes none, and on the counts 1 and 2 that one would leave.
// The true count picks the answer, so the rule is exact and its loop holds no multiplier.
//
// The outputs follow zone_i by four clocks.
module aqm_spacing #(
  parameter int Lead       = 2,  // clocks from beat_i to its zone_i; 2 or more
  parameter int CountAbove = 1,  // the count after a forced drop
  parameter bit CanWait    = 0   // there is a register for ns-2's `wait`
) (
  input  logic            clk_i,
  input  logic            rst_ni,
  input  aqm_pkg::write_t write_i,
  input  aqm_pkg::beat_t  beat_i,
  input  aqm_pkg::zone_t  zone_i,
  input  logic            marking_i,
  input  logic            ns2_i,          // ns-2's first count, and no signal at a queue of 1 or less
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

  plan_t       plan, plan1_q, plan2_q, plan3_q;
  logic        draw, arrival_q, full, marks, spared, below, untested, zero_q, unused_beat;
  logic [1:0]  start;
  logic [15:0] random;

  assign unused_beat = ^beat_i;

  aqm_flag_delay #(.Clocks(Lead - 1)) u_draw (.clk_i, .rst_ni, .flag_i(beat_i.flags.arrival), .flag_o(draw));
  aqm_lfsr u_lfsr (.clk_i, .rst_ni, .write_i, .draw_i(draw), .random_o(random));

  aqm_delay #(.Width(3), .Clocks(Lead)) u_packet (
    .clk_i,
    .data_i({beat_i.flags.full, marking_i && beat_i.arrival.ecn != 2'd0, ns2_i && beat_i.packets[15:1] == '0}),
    .data_o({full, marks, spared})
  );

  // ns-2 passes the first arrival in the band and counts it, so the second uses 2.
  assign below    = zone_i.below || spared;
  assign untested = below || zone_i.above || (ns2_i && zero_q);
  assign start    = below ? 2'd0 : zone_i.above ? 2'(CountAbove) : 2'd2;
  assign plan     = {full, marks, !below && zone_i.above, !untested, untested, start};

  logic [15:0] guess;
  logic [1:0]  signals_q;  // on the two beats ahead of plan3_q
  logic        waits, hit_guess, hit_one, hit_two, hit, signal, mend;

  if (CanWait) begin : gen_wait
    aqm_register #(.Address(30), .Width(1)) u_waits (.clk_i, .rst_ni, .write_i, .value_o(waits));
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
  assign hit    = signals_q == '0 || count_o[1:0] == '0 ? hit_guess : count_o[0] ? hit_one : hit_two;
  assign signal = plan3_q.tested && hit;
  assign mend   = signal && !plan2_q.restart;

  aqm_count u_guess (
    .clk_i, .rst_ni,
    .restart_i(plan1_q.restart || mend),
    .start_i  (plan1_q.restart ? plan1_q.start : 2'd1 + 2'(plan2_q.tested) + 2'(plan1_q.tested)),
    .step_i   (plan1_q.tested),
    .count_o  (guess)
  );
  aqm_count u_count (
    .clk_i, .rst_ni, .count_o,
    .restart_i(plan3_q.restart || signal),
    .start_i  (plan3_q.restart ? plan3_q.start : 2'd1),
    .step_i   (plan3_q.tested)
  );

  // The probe's limits are applied midway, which leaves no chain long enough to take up LUTs.
  aqm_pkg::zone_t zone;
  logic [16:0]    probability_q;

  aqm_delay #(.Width(19), .Clocks(2)) u_zone (.clk_i, .data_i(zone_i), .data_o(zone));

  always_ff @(posedge clk_i) begin
    probability_q <= zone.below ? 17'd0 : zone.above ? 17'h10000 : zone.probability;
    probability_o <= probability_q;

    if (plan3_q.overflow) decision_o <= aqm_pkg::Overflow;
    else if (plan3_q.forced) decision_o <= aqm_pkg::ForcedDrop;
    else if (signal) decision_o <= plan3_q.marks ? aqm_pkg::EarlyMark : aqm_pkg::EarlyDrop;
    else decision_o <= aqm_pkg::Pass;

    signals_q <= {signals_q[0], signal};
    if (!rst_ni) begin
      arrival_q <= 1'b0;
      zero_q    <= 1'b1;
      plan1_q   <= '0;
      plan2_q   <= '0;
      plan3_q   <= '0;
    end else begin
      arrival_q <= draw;
      if (arrival_q) zero_q <= start == 2'd0;
      plan1_q <= arrival_q ? plan : '0;
      plan2_q <= plan1_q;
      plan3_q <= plan2_q;
    end
  end

endmodule
