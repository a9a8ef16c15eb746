// DualPI2 (RFC 9332): a classic queue (0) and an L4S queue (1), coupled through one PI controller.
//
// With the controller's output p', classic departures are signalled at a rate of p'^2, and L4S
// departures are marked at k*p' or by their own delay, whichever is more.
module aqm_dualpi2 (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o
);

  localparam logic [16:0] One = 17'h1_0000;

  aqm_pkg::beat_t  beat;
  aqm_pkg::write_t write;
  logic [23:0]     ramp_start, next_delay, delay_q, unused_target, unused_delay;
  logic [16:0]     ramp_slope;
  logic [15:0]     step_packets, l4s_left;
  logic [11:0]     coupling;
  logic [20:0]     min_backlog;
  logic [31:0]     sum, next_q, probability_q, sums_q;
  logic [32:0]     step;
  logic [27:0]     credit;
  logic [7:0]      decision_q, departure_q;
  logic            marking, done, serve_l4s, to_l4s, overflow;

  aqm_shell #(.Latency(6), .UpdateClocks(62)) u_shell (
    .*,
    .beat_o    (beat),
    .write_o   (write),
    .response_i({
      sums_q ^ 32'(credit), probability_q, 8'd0, delay_q, 7'd0, serve_l4s, 7'd0, to_l4s, departure_q,
      overflow ? aqm_pkg::Overflow : aqm_pkg::Pass
    })
  );

  aqm_register #(.Address(3), .Width(12)) u_coupling (.clk_i, .rst_ni, .write_i(write), .value_o(coupling));
  aqm_register #(.Address(4), .Width(24)) u_ramp_start (.clk_i, .rst_ni, .write_i(write), .value_o(ramp_start));
  aqm_register #(.Address(5), .Width(17)) u_ramp_slope (.clk_i, .rst_ni, .write_i(write), .value_o(ramp_slope));
  aqm_register #(.Address(6), .Width(16)) u_step_packets (.clk_i, .rst_ni, .write_i(write), .value_o(step_packets));
  aqm_register #(.Address(7), .Width(21)) u_min_backlog (.clk_i, .rst_ni, .write_i(write), .value_o(min_backlog));
  aqm_register #(.Address(8), .Width(1)) u_marking (.clk_i, .rst_ni, .write_i(write), .value_o(marking));

  aqm_delay_pi u_pi (
    .clk_i, .rst_ni,
    .write_i   (write),
    .tick_i    (beat.flags.tick),
    .sojourn_i (beat.sojourn),
    .damping_i (4'd0),
    .target_o  (unused_target),
    .delay_o   (unused_delay),
    .previous_o(next_delay),
    .step_o    (step),
    .done_o    (done)
  );

  aqm_probability_sum u_sum (.clk_i, .probability_i(next_q), .step_i(step), .probability_o(sum));

  aqm_dualq_scheduler u_scheduler (
    .clk_i, .rst_ni,
    .write_i    (write),
    .beat_i     (beat),
    .l4s_left_o (l4s_left),
    .dropped_i  (decision_q[1]),
    .serve_l4s_o(serve_l4s),
    .credit_o   (credit)
  );

  aqm_delay #(.Width(2), .Clocks(6)) u_arrival (
    .clk_i, .data_i({2{beat.flags.arrival}} & {beat.arrival.ecn[0], beat.flags.full}), .data_o({to_l4s, overflow})
  );

  // Clocks 1 to 4: the departure's chance of a signal.
  logic [5:1]  commit_q;
  logic [4:1]  departed_q, from_l4s_q, capable_q;
  logic [2:1]  short_q;
  logic [16:0] base_q;               // Q1.16
  logic [32:0] offset_q, square_q, classic_q, chance_q;
  logic [28:0] coupled_q;            // Q5.24
  logic [30:0] ramp_q;               // Q11.20
  logic [16:0] linear_q, native_q;   // Q1.16
  logic        early_q, past_q, overload3_q, overload_q;
  logic        unused_bits;

  assign unused_bits = ^{coupled_q[7:0], ramp_q[3:0]};

  always_ff @(posedge clk_i) begin
    from_l4s_q <= {from_l4s_q[3:1], beat.departure.from_queue[0]};
    capable_q  <= {capable_q[3:1], beat.departure.ecn != '0};
    short_q    <= {short_q[1], beat.bytes < 27'(min_backlog)};
    offset_q   <= 33'(beat.sojourn) - 33'(ramp_start);

    square_q  <= base_q * base_q;
    coupled_q <= base_q * coupling;
    ramp_q    <= offset_q[13:0] * ramp_slope;
    early_q   <= offset_q[32] || offset_q[31:0] == '0;
    past_q    <= offset_q[31:14] != '0 || ramp_slope == '0;

    classic_q   <= short_q[2] ? '0 : square_q;
    linear_q    <= short_q[2] ? '0 : 17'(coupled_q[23:8]);
    overload3_q <= !short_q[2] && coupled_q[28:24] != '0;
    if (early_q || l4s_left < step_packets) native_q <= '0;
    else native_q <= past_q || ramp_q[30:20] != '0 ? One : 17'(ramp_q[19:4]);

    overload_q <= overload3_q;
    if (!from_l4s_q[3] || overload3_q) chance_q <= classic_q;
    else chance_q <= {native_q > linear_q ? native_q : linear_q, 16'd0};
  end

  // Clock 5: each queue sums its chances, and signals when the sum passes a whole number.
  logic [31:0] classic_sum_q, l4s_sum_q;
  logic [32:0] classic_sum, l4s_sum;
  logic [7:0]  mark;

  assign classic_sum = 33'(classic_sum_q) + chance_q;
  assign l4s_sum     = 33'(l4s_sum_q) + chance_q;
  assign mark        = capable_q[4] && (from_l4s_q[4] || marking) ? aqm_pkg::EarlyMark : aqm_pkg::EarlyDrop;

  always_ff @(posedge clk_i) begin
    if (!departed_q[4]) decision_q <= aqm_pkg::Pass;
    else if (from_l4s_q[4] ? l4s_sum[32] : classic_sum[32]) decision_q <= overload_q ? aqm_pkg::EarlyDrop : mark;
    else decision_q <= from_l4s_q[4] && overload_q ? mark : aqm_pkg::Pass;

    departure_q <= decision_q;
    sums_q      <= classic_sum_q ^ l4s_sum_q;
  end

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      {commit_q, departed_q, next_q, base_q, probability_q, delay_q, classic_sum_q, l4s_sum_q} <= '0;
    end else begin
      commit_q   <= {commit_q[4:1], beat.flags.commit};
      departed_q <= {departed_q[3:1], beat.flags.departure};
      if (done) next_q <= sum;
      if (beat.flags.commit) base_q <= next_q[31:15];
      if (commit_q[5]) {probability_q, delay_q} <= {next_q, next_delay};
      if (departed_q[4] && from_l4s_q[4]) l4s_sum_q <= l4s_sum[31:0];
      if (departed_q[4] && !from_l4s_q[4]) classic_sum_q <= classic_sum[31:0];
    end
  end

endmodule
