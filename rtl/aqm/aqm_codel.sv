// CoDel (RFC 8289): signals departures ever faster while their delay stays above the target.
module aqm_codel (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o
);

  localparam int ClockLatency  = 6;  // aqm_codel_clock
  localparam int LawLatency    = 4;  // aqm_codel_law
  localparam int DecisionStage = ClockLatency + LawLatency;
  localparam int Latency       = DecisionStage + 1;

  aqm_pkg::beat_t     beat;
  aqm_pkg::write_t    write;
  aqm_pkg::response_t response;
  logic [23:0]        target, ce_threshold;
  logic [19:0]        mtu;
  logic               marking, unused_beat;

  assign unused_beat = ^beat;

  aqm_shell #(.Latency(Latency)) u_shell (.*, .beat_o(beat), .write_o(write), .response_i(response));

  aqm_register #(.Address(aqm_addr_pkg::CodelTarget), .Width(24)) u_target (
    .clk_i, .rst_ni, .write_i(write), .value_o(target)
  );
  aqm_register #(.Address(aqm_addr_pkg::CodelMtu), .Width(20)) u_mtu (
    .clk_i, .rst_ni, .write_i(write), .value_o(mtu)
  );
  aqm_register #(.Address(aqm_addr_pkg::CodelEcn), .Width(1)) u_ecn (
    .clk_i, .rst_ni, .write_i(write), .value_o(marking)
  );
  aqm_register #(.Address(aqm_addr_pkg::CodelCeThreshold), .Width(24)) u_ce_threshold (
    .clk_i, .rst_ni, .write_i(write), .value_o(ce_threshold)
  );

  // Stages 1 and 2: what the packet alone says.
  logic [23:0] delay_s1, delay_s11;
  logic        within_mtu_s1_q, markable_s1_q, low_s2_q, past_ce_s2_q;
  logic        low_s6, past_ce_s10, capable_s10, overflow_s10;

  aqm_delay_sample u_sample (
    .clk_i, .rst_ni, .sample_i(beat.flags.departure), .sojourn_i(beat.sojourn), .delay_o(delay_s1)
  );

  always_ff @(posedge clk_i) begin
    within_mtu_s1_q <= beat.bytes <= 27'(mtu);
    markable_s1_q   <= beat.flags.departure && beat.departure.ecn != aqm_pkg::NotEct;
    low_s2_q        <= within_mtu_s1_q || delay_s1 < target;
    past_ce_s2_q    <= markable_s1_q && ce_threshold != '0 && delay_s1 > ce_threshold;
  end

  aqm_delay #(.Clocks(ClockLatency - 2)) u_low (.clk_i, .data_i(low_s2_q), .data_o(low_s6));
  aqm_delay #(.Clocks(DecisionStage - 2)) u_past_ce (.clk_i, .data_i(past_ce_s2_q), .data_o(past_ce_s10));
  aqm_delay #(.Width(24), .Clocks(Latency - 1)) u_probe (.clk_i, .data_i(delay_s1), .data_o(delay_s11));
  aqm_delay #(.Width(2), .Clocks(DecisionStage)) u_packets (
    .clk_i,
    .data_i({beat.departure.ecn != aqm_pkg::NotEct, beat.flags.arrival && beat.flags.full}),
    .data_o({capable_s10, overflow_s10})
  );

  // Stage 7, the estimator: the drop state begins after a whole interval with no low delay.
  typedef enum logic [1:0] {
    BelowTarget = 2'b00,
    AboveTarget = 2'b01,
    Dropping    = 2'b11
  } state_e;

  (* fsm_encoding = "none" *) state_e state_q;

  logic [29:0] time_intervals;
  logic [27:0] first_above_time_q;  // as in the RFC: when the interval above the target ends
  logic [26:0] unused_distance;
  logic        departure_s6, within_interval, ok_to_drop, departure_s7_q, dropping_s7_q, enter_s7_q;

  aqm_codel_clock u_clock (
    .clk_i, .rst_ni,
    .write_i    (write),
    .tick_i     (beat.flags.tick),
    .departure_i(beat.flags.departure),
    .now_i      (beat.now),
    .departure_o(departure_s6),
    .clock_o    (time_intervals)
  );

  assign {within_interval, unused_distance} = time_intervals[27:0] - first_above_time_q;
  assign ok_to_drop = !low_s6 && state_q != BelowTarget && (state_q == Dropping || !within_interval);

  always_ff @(posedge clk_i) begin
    if (state_q == BelowTarget) first_above_time_q <= {time_intervals[27:21] + 7'd1, time_intervals[20:0]};

    if (!rst_ni) state_q <= BelowTarget;
    else if (departure_s6) state_q <= ok_to_drop ? Dropping : low_s6 ? BelowTarget : AboveTarget;

    departure_s7_q <= departure_s6;
    dropping_s7_q  <= rst_ni && departure_s6 && ok_to_drop;
    enter_s7_q     <= departure_s6 && ok_to_drop && state_q != Dropping;
  end

  logic [31:0] detail_s10, detail_s11_q;
  logic [7:0]  on_arrival_s11_q, on_departure_s11_q;
  logic        signal_s10;

  aqm_codel_law u_law (
    .clk_i, .rst_ni,
    .write_i    (write),
    .clock_i    (time_intervals),
    .departure_i(departure_s7_q),
    .dropping_i (dropping_s7_q),
    .enter_i    (enter_s7_q),
    .signal_o   (signal_s10),
    .detail_o   (detail_s10)
  );

  always_ff @(posedge clk_i) begin
    on_arrival_s11_q <= overflow_s10 ? aqm_pkg::Overflow : aqm_pkg::Pass;
    if (signal_s10) on_departure_s11_q <= marking && capable_s10 ? aqm_pkg::EarlyMark : aqm_pkg::EarlyDrop;
    else on_departure_s11_q <= past_ce_s10 ? aqm_pkg::ForcedMark : aqm_pkg::Pass;
    if (!rst_ni) detail_s11_q <= '0;
    else if (signal_s10) detail_s11_q <= detail_s10;
  end

  always_comb begin
    response           = '0;
    response.arrival   = on_arrival_s11_q;
    response.departure = on_departure_s11_q;
    response.average   = 32'(delay_s11);
    response.detail    = detail_s11_q;
  end

`ifdef AQM_ASSERT
  SignalsOnlyInTheDropState_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    signal_s10 |-> $past(dropping_s7_q, LawLatency - 1));

  DropStateFollowsAWait_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    state_q == BelowTarget |=> state_q != Dropping);
`endif

endmodule
