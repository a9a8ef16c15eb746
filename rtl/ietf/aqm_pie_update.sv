// PIE's periodic update. Its outputs change 59 clocks after tick_i, and not before.
module aqm_pie_update (
  input  logic            clk_i,
  input  logic            rst_ni,
  input  aqm_pkg::write_t write_i,
  input  logic            tick_i,
  input  logic [31:0]     sojourn_i,
  output logic [23:0]     delay_o,
  output logic [31:0]     probability_o,  // Q1.31
  output logic [15:0]     allowance_o,    // updates for which a burst is still protected
  output logic            exempt_o,       // no early signal, whatever the backlog
  output logic            marks_o
);

  // Each of these times 2^31, rounded up, so that `<` gives the real numbers' answer.
  localparam logic [31:0] Millionth         = 32'd2148;
  localparam logic [31:0] HundredThousandth = 32'd21475;
  localparam logic [31:0] TenThousandth     = 32'd214749;
  localparam logic [31:0] Thousandth        = 32'd2147484;
  localparam logic [31:0] Hundredth         = 32'd21474837;
  localparam logic [31:0] Tenth             = 32'd214748365;
  localparam logic [31:0] Fifth             = 32'd429496730;

  logic [15:0] max_burst;
  logic [16:0] max_step, ecn_limit;  // Q1.16

  aqm_register #(.Address(aqm_addr_pkg::PieMaxBurst), .Width(16)) u_max_burst (
    .clk_i, .rst_ni, .write_i, .value_o(max_burst)
  );
  aqm_register #(.Address(aqm_addr_pkg::PieMaxStep), .Width(17)) u_max_step (
    .clk_i, .rst_ni, .write_i, .value_o(max_step)
  );
  aqm_register #(.Address(aqm_addr_pkg::PieEcnLimit), .Width(17)) u_ecn_limit (
    .clk_i, .rst_ni, .write_i, .value_o(ecn_limit)
  );

  logic [23:0] target, delay;
  logic [32:0] step, capped_step_q;
  logic [31:0] sum, sum_less_64th_q, next_probability_q;
  logic [24:0] further_decay_q;
  logic [15:0] next_allowance_q;
  logic [5:0]  under_decade_q;  // the probability is under 10^-6 (bit 0) to 10^-1 (bit 5)
  logic [3:0]  damping_q;
  logic        done, step_too_large_q, drained_q, low_delay_q, was_low_delay_q;
  logic        under_fifth_q, zero_q, burst_over_q, congested_q;

  aqm_delay_pi u_pi (
    .clk_i, .rst_ni, .write_i, .tick_i, .sojourn_i,
    .damping_i (damping_q),
    .target_o  (target),
    .delay_o   (delay),
    .previous_o(delay_o),
    .step_o    (step),
    .done_o    (done)
  );

  aqm_probability_sum u_sum (.clk_i, .probability_i(probability_o), .step_i(capped_step_q), .probability_o(sum));

  // The inputs of these registers stand still until `done`, by when the last has settled.
  logic [15:0] allowance;
  logic        under_tenth;

  assign allowance   = congested_q ? allowance_o : max_burst;
  assign under_tenth = under_decade_q[5];

  always_ff @(posedge clk_i) begin
    under_decade_q <= {
      probability_o < Tenth, probability_o < Hundredth, probability_o < Thousandth,
      probability_o < TenThousandth, probability_o < HundredThousandth, probability_o < Millionth
    };
    damping_q <= under_decade_q[0] ? 4'd11 : under_decade_q[1] ? 4'd9 : under_decade_q[2] ? 4'd7
               : under_decade_q[3] ? 4'd5 : under_decade_q[4] ? 4'd3 : 4'(under_tenth);

    step_too_large_q <= !under_tenth && !step[32] && step[31:15] >= max_step;
    capped_step_q    <= step_too_large_q ? {1'b0, max_step, 15'd0} : step;

    // 0.98 is 1 - 1/64 - 1/256 - 1/2048, within 2e-5.
    drained_q          <= delay == '0 && delay_o == '0;
    sum_less_64th_q    <= sum - 32'(sum[31:6]);
    further_decay_q    <= 25'(sum[31:8]) + 25'(sum[31:11]);
    next_probability_q <= drained_q ? sum_less_64th_q - 32'(further_decay_q) : sum;

    low_delay_q      <= {delay, 1'b0} < 25'(target);
    was_low_delay_q  <= {delay_o, 1'b0} < 25'(target);
    under_fifth_q    <= next_probability_q < Fifth;
    zero_q           <= next_probability_q == '0;
    burst_over_q     <= allowance[15:1] == '0;
    next_allowance_q <= allowance - 16'd1;
  end

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      {probability_o, allowance_o, exempt_o, marks_o, congested_q} <= '0;
    end else if (done) begin
      probability_o <= next_probability_q;
      allowance_o   <= burst_over_q ? '0 : next_allowance_q;
      exempt_o      <= !burst_over_q || (low_delay_q && under_fifth_q);
      marks_o       <= next_probability_q[31:15] < ecn_limit;
      congested_q   <= !(zero_q && low_delay_q && was_low_delay_q);
    end
  end

`ifdef AQM_ASSERT
  ProbabilityAtMostOne_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    probability_o <= 32'h8000_0000);

  BurstIsExempt_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    allowance_o != '0 |-> exempt_o);

  SettledByDone_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    done |-> $stable(next_probability_q));
`endif

endmodule
