// Data-centre marking on the present backlog or delay, with no average: none up to `min`, a ramp up
// to `max`, and every packet above that. With equal thresholds it is DCTCP's step.
module aqm_step (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o
);

  localparam int OffsetStage = 2;
  localparam int RampStage   = OffsetStage + 3;  // aqm_ramp
  localparam int ChanceStage = RampStage + 2;    // aqm_chance
  localparam int Latency     = ChanceStage + 1;

  aqm_pkg::beat_t     beat;
  aqm_pkg::write_t    write;
  aqm_pkg::response_t response;
  logic [31:0]        min, max;
  logic [16:0]        slope;
  logic [4:0]         scale;
  logic               in_bytes, by_delay, marking, pass_non_ect, unused_beat;

  assign unused_beat = ^beat;

  aqm_shell #(.Latency(Latency)) u_shell (.*, .beat_o(beat), .write_o(write), .response_i(response));

  aqm_register #(.Address(aqm_addr_pkg::StepByDelay), .Width(1)) u_by_delay (
    .clk_i, .rst_ni, .write_i(write), .value_o(by_delay)
  );
  aqm_register #(.Address(aqm_addr_pkg::StepInBytes), .Width(1)) u_in_bytes (
    .clk_i, .rst_ni, .write_i(write), .value_o(in_bytes)
  );
  aqm_register #(.Address(aqm_addr_pkg::StepPassNonEct), .Width(1)) u_pass_non_ect (
    .clk_i, .rst_ni, .write_i(write), .value_o(pass_non_ect)
  );
  aqm_register #(.Address(aqm_addr_pkg::StepEcn), .Width(1)) u_ecn (
    .clk_i, .rst_ni, .write_i(write), .value_o(marking)
  );
  aqm_register #(.Address(aqm_addr_pkg::StepMin), .Width(32)) u_min (
    .clk_i, .rst_ni, .write_i(write), .value_o(min)
  );
  aqm_register #(.Address(aqm_addr_pkg::StepMax), .Width(32)) u_max (
    .clk_i, .rst_ni, .write_i(write), .value_o(max)
  );
  aqm_register #(.Address(aqm_addr_pkg::StepScale), .Width(5)) u_scale (
    .clk_i, .rst_ni, .write_i(write), .value_o(scale)
  );
  aqm_register #(.Address(aqm_addr_pkg::StepSlope), .Width(17)) u_slope (
    .clk_i, .rst_ni, .write_i(write), .value_o(slope)
  );

  // Stages 1 and 2: the level, and where it stands. It is Q16.16 packets or KiB, or Q24.8
  // microseconds, and saturates.
  logic [31:0] backlog, delay, level_s1_q, level_s8, offset_s2_q;
  logic        past_min_s2_q, past_max_s2_q, past_min_s5, past_max_s5;

  assign backlog = !in_bytes ? {beat.packets, 16'd0} : {beat.bytes[26] ? 26'h3ff_ffff : beat.bytes[25:0], 6'd0};
  assign delay   = beat.sojourn[31:24] != '0 ? '1 : {beat.sojourn[23:0], beat.arrival.from_queue};

  // Only a departure has a delay, and only an arrival is held to the backlog.
  logic packet, capable;

  assign packet  = by_delay ? beat.flags.departure : beat.flags.arrival;
  assign capable = (by_delay ? beat.departure.ecn : beat.arrival.ecn) != aqm_pkg::NotEct;

  always_ff @(posedge clk_i) begin
    if (!rst_ni) level_s1_q <= '0;
    else if (packet) level_s1_q <= by_delay ? delay : backlog;

    offset_s2_q   <= level_s1_q - min;
    past_min_s2_q <= level_s1_q > min;
    past_max_s2_q <= level_s1_q > max;
  end

  // Stages 3 to 6: p = max_p * (level - min)/(max - min) on the ramp.
  logic [16:0] ramp_s5, probability_s6_q, probability_s8;

  aqm_ramp u_ramp (
    .clk_i, .offset_i(offset_s2_q), .scale_i(scale), .slope_i(slope), .base_i(17'd0), .probability_o(ramp_s5)
  );
  aqm_delay #(.Width(2), .Clocks(RampStage - OffsetStage)) u_zone (
    .clk_i, .data_i({past_min_s2_q, past_max_s2_q}), .data_o({past_min_s5, past_max_s5})
  );

  always_ff @(posedge clk_i) probability_s6_q <= !past_min_s5 ? '0 : past_max_s5 ? 17'h1_0000 : ramp_s5;

  // Stages 7 and 8: the decision.
  aqm_pkg::decision_t drawn_s7, decision;
  logic [7:0]         on_arrival_s8_q, on_departure_s8_q;
  logic               eligible_s5, marks_s5, past_max_s7, overflow_s7;

  aqm_flag_delay #(.Clocks(RampStage)) u_eligible (
    .clk_i, .rst_ni, .flag_i(packet && (capable || !pass_non_ect)), .flag_o(eligible_s5)
  );
  aqm_delay #(.Clocks(RampStage)) u_marks (.clk_i, .data_i(marking && capable), .data_o(marks_s5));
  aqm_delay #(.Clocks(ChanceStage - RampStage)) u_forced (.clk_i, .data_i(past_max_s5), .data_o(past_max_s7));
  aqm_delay #(.Clocks(ChanceStage)) u_overflow (
    .clk_i, .data_i(beat.flags.arrival && beat.flags.full), .data_o(overflow_s7)
  );

  aqm_chance u_chance (
    .clk_i, .rst_ni, .write_i(write), .packet_i(eligible_s5), .full_i(1'b0), .marks_i(marks_s5),
    .probability_i(probability_s6_q), .decision_o(drawn_s7)
  );

  always_comb begin
    decision = drawn_s7;
    if (past_max_s7 && drawn_s7 != aqm_pkg::Pass) decision.cause = aqm_pkg::CauseForced;
  end

  always_ff @(posedge clk_i) begin
    on_arrival_s8_q   <= overflow_s7 ? aqm_pkg::Overflow : by_delay ? aqm_pkg::Pass : decision;
    on_departure_s8_q <= by_delay ? decision : aqm_pkg::Pass;
  end

  aqm_delay #(.Width(32), .Clocks(Latency - 1)) u_level (.clk_i, .data_i(level_s1_q), .data_o(level_s8));
  aqm_delay #(.Width(17), .Clocks(Latency - RampStage - 1)) u_probability (
    .clk_i, .data_i(probability_s6_q), .data_o(probability_s8)
  );

  always_comb begin
    response             = '0;
    response.arrival     = on_arrival_s8_q;
    response.departure   = on_departure_s8_q;
    response.average     = level_s8;
    response.probability = {probability_s8, 15'd0};
  end

`ifdef AQM_ASSERT
  ProbabilityAtMostOne_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    eligible_s5 |=> probability_s6_q <= 17'h1_0000);
  OnePacketIsJudged_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    !overflow_s7 |=> on_arrival_s8_q == aqm_pkg::Pass || on_departure_s8_q == aqm_pkg::Pass);
`endif

endmodule
