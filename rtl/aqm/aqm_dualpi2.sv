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

  localparam int SumStage     = 5;
  localparam int Latency      = SumStage + 1;  // for the scheduler's charge
  localparam int PiClocks     = 58;            // aqm_delay_pi
  localparam int UpdateClocks = PiClocks + 4;  // as PIE's; one clock would do to keep the sum

  localparam logic [16:0] One = 17'h1_0000;

  aqm_pkg::beat_t     beat;
  aqm_pkg::write_t    write;
  aqm_pkg::response_t response;
  logic [23:0]        ramp_start;
  logic [16:0]        ramp_slope;
  logic [15:0]        step_packets;
  logic [11:0]        coupling;
  logic [20:0]        min_backlog;
  logic               marking;

  aqm_shell #(.Latency(Latency), .UpdateClocks(UpdateClocks)) u_shell (
    .*, .beat_o(beat), .write_o(write), .response_i(response)
  );

  aqm_register #(.Address(aqm_addr_pkg::Dualpi2Coupling), .Width(12)) u_coupling (
    .clk_i, .rst_ni, .write_i(write), .value_o(coupling)
  );
  aqm_register #(.Address(aqm_addr_pkg::Dualpi2RampStart), .Width(24)) u_ramp_start (
    .clk_i, .rst_ni, .write_i(write), .value_o(ramp_start)
  );
  aqm_register #(.Address(aqm_addr_pkg::Dualpi2RampSlope), .Width(17)) u_ramp_slope (
    .clk_i, .rst_ni, .write_i(write), .value_o(ramp_slope)
  );
  aqm_register #(.Address(aqm_addr_pkg::Dualpi2StepPackets), .Width(16)) u_step_packets (
    .clk_i, .rst_ni, .write_i(write), .value_o(step_packets)
  );
  aqm_register #(.Address(aqm_addr_pkg::Dualpi2MinBacklog), .Width(21)) u_min_backlog (
    .clk_i, .rst_ni, .write_i(write), .value_o(min_backlog)
  );
  aqm_register #(.Address(aqm_addr_pkg::Dualpi2Ecn), .Width(1)) u_ecn (
    .clk_i, .rst_ni, .write_i(write), .value_o(marking)
  );

  logic [23:0] next_delay, unused_target, unused_delay;
  logic [31:0] stepped_probability, next_probability_q;
  logic [32:0] step;
  logic        updated;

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
    .done_o    (updated)
  );

  aqm_probability_sum u_sum (
    .clk_i, .probability_i(next_probability_q), .step_i(step), .probability_o(stepped_probability)
  );

  logic [15:0] l4s_left_s2;
  logic [27:0] credit_s6;
  logic [7:0]  decision_s5_q, decision_s6_q;
  logic        serve_l4s_s6, to_l4s_s6, overflow_s6;

  aqm_dualq_scheduler u_scheduler (
    .clk_i, .rst_ni,
    .write_i    (write),
    .beat_i     (beat),
    .l4s_left_o (l4s_left_s2),
    .dropped_i  (decision_s5_q[1]),
    .serve_l4s_o(serve_l4s_s6),
    .credit_o   (credit_s6)
  );

  aqm_delay #(.Width(2), .Clocks(Latency)) u_arrival (
    .clk_i,
    .data_i({2{beat.flags.arrival}} & {beat.arrival.ecn[0], beat.flags.full}),
    .data_o({to_l4s_s6, overflow_s6})
  );

  // Stages 1 to 4: the departure's chance of a signal. The names are the RFC's.
  logic [SumStage:1]   commit_q;                            // by stage, like the next two
  logic [SumStage-1:1] departure_q, from_l4s_q, capable_q;
  logic [2:1]          under_min_backlog_q;
  logic [16:0]         base_s1_q;                           // p', Q1.16
  logic [32:0]         into_ramp_s1_q;                      // microseconds, two's complement
  logic [32:0]         square_s2_q, classic_s3_q;           // p_C, Q1.32
  logic [28:0]         coupled_s2_q;                        // p_CL, Q5.24
  logic [30:0]         ramp_s2_q;                           // Q11.20
  logic [16:0]         coupled_s3_q, native_s3_q;           // p_CL and p'_L, Q1.16
  logic [32:0]         chance_s4_q;                         // Q1.32
  logic                before_ramp_s2_q, past_ramp_s2_q, overload_s3_q, overload_s4_q, unused_bits;

  assign unused_bits = ^{coupled_s2_q[7:0], ramp_s2_q[3:0]};

  always_ff @(posedge clk_i) begin
    from_l4s_q          <= {from_l4s_q[SumStage-2:1], beat.departure.from_queue[0]};
    capable_q           <= {capable_q[SumStage-2:1], beat.departure.ecn != aqm_pkg::NotEct};
    under_min_backlog_q <= {under_min_backlog_q[1], beat.bytes < 27'(min_backlog)};
    into_ramp_s1_q      <= 33'(beat.sojourn) - 33'(ramp_start);

    square_s2_q      <= base_s1_q * base_s1_q;
    coupled_s2_q     <= base_s1_q * coupling;
    ramp_s2_q        <= into_ramp_s1_q[13:0] * ramp_slope;
    before_ramp_s2_q <= into_ramp_s1_q[32] || into_ramp_s1_q[31:0] == '0;
    past_ramp_s2_q   <= into_ramp_s1_q[31:14] != '0 || ramp_slope == '0;

    classic_s3_q  <= under_min_backlog_q[2] ? '0 : square_s2_q;
    coupled_s3_q  <= under_min_backlog_q[2] ? '0 : 17'(coupled_s2_q[23:8]);
    overload_s3_q <= !under_min_backlog_q[2] && coupled_s2_q[28:24] != '0;
    if (before_ramp_s2_q || l4s_left_s2 < step_packets) native_s3_q <= '0;
    else native_s3_q <= past_ramp_s2_q || ramp_s2_q[30:20] != '0 ? One : 17'(ramp_s2_q[19:4]);

    overload_s4_q <= overload_s3_q;
    if (!from_l4s_q[3] || overload_s3_q) chance_s4_q <= classic_s3_q;
    else chance_s4_q <= {native_s3_q > coupled_s3_q ? native_s3_q : coupled_s3_q, 16'd0};
  end

  // Stage 5: each queue sums its chances, and signals when the sum passes a whole number.
  logic [31:0] classic_sum_q, l4s_sum_q, sums_s6_q, probability_s6_q;
  logic [32:0] classic_sum, l4s_sum;
  logic [23:0] delay_s6_q;
  logic [7:0]  mark_or_drop;
  logic        signal;

  assign classic_sum  = 33'(classic_sum_q) + chance_s4_q;
  assign l4s_sum      = 33'(l4s_sum_q) + chance_s4_q;
  assign signal       = from_l4s_q[4] ? l4s_sum[32] : classic_sum[32];
  assign mark_or_drop = capable_q[4] && (from_l4s_q[4] || marking) ? aqm_pkg::EarlyMark : aqm_pkg::EarlyDrop;

  always_ff @(posedge clk_i) begin
    if (!departure_q[4]) decision_s5_q <= aqm_pkg::Pass;
    else if (signal) decision_s5_q <= overload_s4_q ? aqm_pkg::EarlyDrop : mark_or_drop;
    else decision_s5_q <= from_l4s_q[4] && overload_s4_q ? mark_or_drop : aqm_pkg::Pass;

    decision_s6_q <= decision_s5_q;
    sums_s6_q     <= classic_sum_q ^ l4s_sum_q;
  end

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      {commit_q, departure_q, classic_sum_q, l4s_sum_q} <= '0;
      {next_probability_q, base_s1_q, probability_s6_q, delay_s6_q} <= '0;
    end else begin
      commit_q    <= {commit_q[SumStage-1:1], beat.flags.commit};
      departure_q <= {departure_q[SumStage-2:1], beat.flags.departure};
      if (updated) next_probability_q <= stepped_probability;
      if (beat.flags.commit) base_s1_q <= next_probability_q[31:15];
      if (commit_q[SumStage]) {probability_s6_q, delay_s6_q} <= {next_probability_q, next_delay};
      if (departure_q[4] && from_l4s_q[4]) l4s_sum_q <= l4s_sum[31:0];
      if (departure_q[4] && !from_l4s_q[4]) classic_sum_q <= classic_sum[31:0];
    end
  end

  always_comb begin
    response             = '0;
    response.arrival     = overflow_s6 ? aqm_pkg::Overflow : aqm_pkg::Pass;
    response.departure   = decision_s6_q;
    response.to_queue    = 8'(to_l4s_s6);
    response.next_queue  = 8'(serve_l4s_s6);
    response.average     = 32'(delay_s6_q);
    response.probability = probability_s6_q;
    response.detail      = sums_s6_q ^ 32'(credit_s6);
  end

`ifdef AQM_ASSERT
  BaseAtMostOne_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    base_s1_q <= One);

  // More would need two signals for one packet.
  ChanceAtMostOne_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    departure_q[4] |-> chance_s4_q <= {One, 16'd0});
`endif

endmodule
