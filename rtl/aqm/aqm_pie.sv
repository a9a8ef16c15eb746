// PIE (RFC 8033): a self-tuning PI controller of the queueing delay, which signals arrivals.
module aqm_pie (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o
);

  localparam int Latency       = 3;
  localparam int UpdateLatency = 59;  // aqm_pie_update
  localparam int UpdateClocks  = UpdateLatency + Latency;

  aqm_pkg::beat_t     beat;
  aqm_pkg::write_t    write;
  aqm_pkg::response_t response;
  logic [20:0]        bypass;
  logic [15:0]        min_gap, max_gap;  // Q4.12
  logic               derandomise;

  aqm_shell #(.Latency(Latency), .UpdateClocks(UpdateClocks)) u_shell (
    .*, .beat_o(beat), .write_o(write), .response_i(response)
  );

  aqm_register #(.Address(aqm_addr_pkg::PieBypass), .Width(21)) u_bypass (
    .clk_i, .rst_ni, .write_i(write), .value_o(bypass)
  );
  aqm_register #(.Address(aqm_addr_pkg::PieDerandomise), .Width(1)) u_derandomise (
    .clk_i, .rst_ni, .write_i(write), .value_o(derandomise)
  );
  aqm_register #(.Address(aqm_addr_pkg::PieMinGap), .Width(16)) u_min_gap (
    .clk_i, .rst_ni, .write_i(write), .value_o(min_gap)
  );
  aqm_register #(.Address(aqm_addr_pkg::PieMaxGap), .Width(16)) u_max_gap (
    .clk_i, .rst_ni, .write_i(write), .value_o(max_gap)
  );

  // A commit puts the update's results in force, each at the stage that reads it.
  logic [23:0] next_delay, delay_s3_q;
  logic [31:0] next_probability, probability_s1_q, probability_s2_q, probability_s3_q;
  logic [15:0] next_allowance, allowance_s3_q;
  logic        next_exempt, exempt_s1_q, next_marks, marks_s1_q;

  aqm_pie_update u_update (
    .clk_i, .rst_ni,
    .write_i      (write),
    .tick_i       (beat.flags.tick),
    .sojourn_i    (beat.sojourn),
    .delay_o      (next_delay),
    .probability_o(next_probability),
    .allowance_o  (next_allowance),
    .exempt_o     (next_exempt),
    .marks_o      (next_marks)
  );

  logic [15:0] draw_s1, previous_draw_q;

  aqm_lfsr u_lfsr (.clk_i, .rst_ni, .write_i(write), .draw_i(beat.flags.arrival), .random_o(draw_s1));

  logic [2:1]  commit_q, arrival_q, full_q;  // by stage
  logic [34:0] accumulated_q;                // Q4.31; a sum that reaches max_gap is not kept
  logic [35:0] less_min_gap_s2_q, less_max_gap_s2_q, sum_less_min_gap, sum_less_max_gap;
  logic [7:0]  decision_s3_q;
  logic        bypassed_s1_q, capable_s1_q, eligible_s2_q, zero_s2_q, draw_hit_s2_q, marks_s2_q;
  logic        reached_min_gap, reached_max_gap, spaced_signal, signal, overflow, restarts_sum, unused_bits;

  // The sum, and where it stands against each limit, are three additions side by side.
  assign sum_less_min_gap = 36'(accumulated_q) + less_min_gap_s2_q;
  assign sum_less_max_gap = 36'(accumulated_q) + less_max_gap_s2_q;
  assign reached_min_gap  = !sum_less_min_gap[35];
  assign reached_max_gap  = !sum_less_max_gap[35];

  assign spaced_signal = !zero_s2_q && (reached_max_gap || (reached_min_gap && draw_hit_s2_q));
  assign signal        = eligible_s2_q && (derandomise ? spaced_signal : draw_hit_s2_q);
  assign overflow      = arrival_q[2] && full_q[2];
  assign restarts_sum  = signal || overflow || (eligible_s2_q && (zero_s2_q || !derandomise));
  assign unused_bits   = ^{beat, sum_less_min_gap[34:0], sum_less_max_gap[34:0], previous_draw_q[0]};

  always_ff @(posedge clk_i) begin
    bypassed_s1_q <= beat.bytes <= 27'(bypass);
    capable_s1_q  <= beat.arrival.ecn != aqm_pkg::NotEct;
    full_q        <= {full_q[1], beat.flags.full};

    // The draw before this one supplies the low bits, so that a probability under 2^-16 counts.
    draw_hit_s2_q     <= {1'b0, draw_s1, previous_draw_q[15:1]} < probability_s1_q;
    zero_s2_q         <= probability_s1_q == '0;
    marks_s2_q        <= marks_s1_q && capable_s1_q;
    probability_s2_q  <= probability_s1_q;
    less_min_gap_s2_q <= {17'(probability_s1_q[31:19]) - 17'(min_gap), probability_s1_q[18:0]};
    less_max_gap_s2_q <= {17'(probability_s1_q[31:19]) - 17'(max_gap), probability_s1_q[18:0]};

    probability_s3_q <= probability_s2_q;
    if (overflow) decision_s3_q <= aqm_pkg::Overflow;
    else if (signal) decision_s3_q <= marks_s2_q ? aqm_pkg::EarlyMark : aqm_pkg::EarlyDrop;
    else decision_s3_q <= aqm_pkg::Pass;
  end

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      {commit_q, arrival_q, eligible_s2_q, previous_draw_q} <= '0;
      {probability_s1_q, exempt_s1_q, marks_s1_q, delay_s3_q, allowance_s3_q} <= '0;
    end else begin
      commit_q      <= {commit_q[1], beat.flags.commit};
      arrival_q     <= {arrival_q[1], beat.flags.arrival};
      eligible_s2_q <= arrival_q[1] && !exempt_s1_q && !bypassed_s1_q;
      if (arrival_q[1]) previous_draw_q <= draw_s1;
      if (beat.flags.commit) begin
        {probability_s1_q, exempt_s1_q, marks_s1_q} <= {next_probability, next_exempt, next_marks};
      end
      if (commit_q[2]) {delay_s3_q, allowance_s3_q} <= {next_delay, next_allowance};
    end

    if (!rst_ni || restarts_sum) accumulated_q <= '0;
    else if (eligible_s2_q) accumulated_q <= accumulated_q + 35'(probability_s2_q);
  end

  always_comb begin
    response             = '0;
    response.arrival     = decision_s3_q;
    response.average     = 32'(delay_s3_q);
    response.probability = probability_s3_q;
    response.detail      = accumulated_q[34:3] ^ 32'(allowance_s3_q);
  end

`ifdef AQM_ASSERT
  NoSignalAtZero_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    signal |-> arrival_q[2] && probability_s2_q != '0);

  KeptSumIsUnderMaxGap_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    eligible_s2_q && !restarts_sum |=> accumulated_q[34:19] < $past(max_gap));
`endif

endmodule
