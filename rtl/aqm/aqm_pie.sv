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

  aqm_pkg::beat_t  beat;
  aqm_pkg::write_t write;
  logic [23:0]     next_delay, delay_q;
  logic [31:0]     next_probability, probability_q, held_q, probe_q;
  logic [15:0]     next_allowance, allowance_q, random, earlier_q;
  logic [20:0]     bypass;
  logic [15:0]     min_gap, max_gap;  // Q4.12
  logic [34:0]     accumulated_q;     // Q4.31; a sum that reaches max_gap is not kept
  logic [7:0]      decision_q;
  logic            next_exempt, next_marks, exempt_q, marks_q, derandomise;

  aqm_shell #(.Latency(3), .UpdateClocks(62)) u_shell (
    .*,
    .beat_o    (beat),
    .write_o   (write),
    .response_i({accumulated_q[34:3] ^ 32'(allowance_q), probe_q, 8'd0, delay_q, 16'd0, aqm_pkg::Pass, decision_q})
  );

  aqm_register #(.Address(6), .Width(21)) u_bypass (.clk_i, .rst_ni, .write_i(write), .value_o(bypass));
  aqm_register #(.Address(7), .Width(1)) u_derandomise (.clk_i, .rst_ni, .write_i(write), .value_o(derandomise));
  aqm_register #(.Address(8), .Width(16)) u_min_gap (.clk_i, .rst_ni, .write_i(write), .value_o(min_gap));
  aqm_register #(.Address(9), .Width(16)) u_max_gap (.clk_i, .rst_ni, .write_i(write), .value_o(max_gap));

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

  aqm_lfsr u_lfsr (.clk_i, .rst_ni, .write_i(write), .draw_i(beat.flags.arrival), .random_o(random));

  logic [2:1]  commit_q, arrival_q, full_q;
  logic [35:0] from_least_q, from_most_q, least, most;
  logic        short_q, capable_q, eligible_q, zero_q, lucky_q, mark_q, signal;
  logic        unused_bits;

  // The sum, and where it stands against each limit, are three additions side by side.
  assign least       = 36'(accumulated_q) + from_least_q;
  assign most        = 36'(accumulated_q) + from_most_q;
  assign signal      = eligible_q && (derandomise ? !zero_q && (!most[35] || (!least[35] && lucky_q)) : lucky_q);
  assign unused_bits = ^{beat, least[34:0], most[34:0], earlier_q[0]};

  always_ff @(posedge clk_i) begin
    short_q   <= beat.bytes <= 27'(bypass);
    capable_q <= beat.arrival.ecn != '0;
    full_q    <= {full_q[1], beat.flags.full};

    // The draw before this one supplies the low bits, so that a probability under 2^-16 counts.
    lucky_q      <= {1'b0, random, earlier_q[15:1]} < probability_q;
    zero_q       <= probability_q == '0;
    mark_q       <= marks_q && capable_q;
    held_q       <= probability_q;
    from_least_q <= {17'(probability_q[31:19]) - 17'(min_gap), probability_q[18:0]};
    from_most_q  <= {17'(probability_q[31:19]) - 17'(max_gap), probability_q[18:0]};

    probe_q <= held_q;
    if (arrival_q[2] && full_q[2]) decision_q <= aqm_pkg::Overflow;
    else if (signal) decision_q <= mark_q ? aqm_pkg::EarlyMark : aqm_pkg::EarlyDrop;
    else decision_q <= aqm_pkg::Pass;
  end

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      {commit_q, arrival_q, eligible_q, earlier_q} <= '0;
      {probability_q, exempt_q, marks_q, delay_q, allowance_q} <= '0;
    end else begin
      commit_q   <= {commit_q[1], beat.flags.commit};
      arrival_q  <= {arrival_q[1], beat.flags.arrival};
      eligible_q <= arrival_q[1] && !exempt_q && !short_q;
      if (arrival_q[1]) earlier_q <= random;
      if (beat.flags.commit) {probability_q, exempt_q, marks_q} <= {next_probability, next_exempt, next_marks};
      if (commit_q[2]) {delay_q, allowance_q} <= {next_delay, next_allowance};
    end

    if (!rst_ni || signal || (arrival_q[2] && full_q[2]) || (eligible_q && (zero_q || !derandomise))) accumulated_q <= '0;
    else if (eligible_q) accumulated_q <= accumulated_q + 35'(held_q);
  end

endmodule
