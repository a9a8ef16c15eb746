// AQMRD: RED whose ramp ends at a moving threshold, mid, while the queue grows.
//
// In the band, mid falls by 1 on an arrival that finds the backlog above the average, and rises by
// 1 on one that finds it below.
module aqm_aqmrd (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o
);

  localparam int ArrivalLatency = aqm_red_pkg::AverageLatency + aqm_red_pkg::CompareLatency;
  // Clocks from the average. The ramp takes one clock for its offset and span, then divides.
  localparam int MidLatency   = aqm_red_pkg::CompareLatency + aqm_red_pkg::ThresholdLatency;
  localparam int RampLatency  = 1 + aqm_red_pkg::PositionLatency + aqm_red_pkg::LineLatency;
  localparam int CurveLatency = MidLatency + RampLatency + 1;
  localparam int StateLatency = CurveLatency + aqm_red_pkg::SpacingLatency;

  aqm_pkg::write_t write;
  aqm_pkg::beat_t  beat;
  aqm_pkg::zone_t  zone_s22_q;
  logic [31:0]     sample, average, average_s2, min, max, lowest, mid;
  logic [16:0]     max_p, probability;
  logic [15:0]     position, state;
  logic            in_bytes, arrival_s1, below, above, certain;

  aqm_red_base #(.CurveLatency(CurveLatency), .SamplesEmpty(1), .CountAbove(0)) u_base (
    .*, .write_o(write), .beat_o(beat), .average_o(average), .zone_i(zone_s22_q), .state_i(state)
  );

  aqm_register #(.Address(aqm_addr_pkg::AqmrdInBytes), .Width(1)) u_in_bytes (
    .clk_i, .rst_ni, .write_i(write), .value_o(in_bytes)
  );
  aqm_register #(.Address(aqm_addr_pkg::AqmrdMin), .Width(32)) u_min (
    .clk_i, .rst_ni, .write_i(write), .value_o(min)
  );
  aqm_register #(.Address(aqm_addr_pkg::AqmrdMax), .Width(32)) u_max (
    .clk_i, .rst_ni, .write_i(write), .value_o(max)
  );
  aqm_register #(.Address(aqm_addr_pkg::AqmrdMaxP), .Width(17)) u_max_p (
    .clk_i, .rst_ni, .write_i(write), .value_o(max_p)
  );
  aqm_register #(.Address(aqm_addr_pkg::AqmrdLowest), .Width(32)) u_lowest (
    .clk_i, .rst_ni, .write_i(write), .value_o(lowest)
  );

  aqm_sample u_sample (.beat_i(beat), .in_bytes_i(in_bytes), .sample_o(sample));
  aqm_flag_delay #(.Clocks(ArrivalLatency)) u_arrival (
    .clk_i, .rst_ni, .flag_i(beat.flags.arrival), .flag_o(arrival_s1)
  );

  logic [31:0] early_sample_q, offset_s3_q, span_s3_q;
  logic        growing_s0_q, growing_s1_q, shrinking_s0_q, shrinking_s1_q;
  logic        below_s1_q, below_s2_q, above_s1_q, above_s2_q;
  logic        in_band, fall, rise, ends_at_mid_s2_q;

  assign in_band = arrival_s1 && !below_s1_q && !above_s1_q;
  assign fall    = in_band && growing_s1_q;
  assign rise    = in_band && shrinking_s1_q;

  always_ff @(posedge clk_i) begin
    // One clock after its beat, a sample meets the average that it has not yet changed.
    early_sample_q <= sample;
    growing_s0_q   <= early_sample_q > average;
    shrinking_s0_q <= early_sample_q < average;

    growing_s1_q   <= growing_s0_q;
    shrinking_s1_q <= shrinking_s0_q;
    below_s1_q     <= average < min;
    above_s1_q     <= average >= max;

    below_s2_q       <= below_s1_q;
    above_s2_q       <= above_s1_q;
    ends_at_mid_s2_q <= fall;

    offset_s3_q <= average_s2 - min;
    span_s3_q   <= (ends_at_mid_s2_q ? mid : max) - min;

    zone_s22_q.below       <= below;
    zone_s22_q.above       <= above;
    zone_s22_q.probability <= certain ? aqm_red_pkg::Certain : probability;
  end

  aqm_threshold u_mid (
    .clk_i, .rst_ni,
    .write_i  (write),
    .fall_i   (fall),
    .rise_i   (rise),
    .land_i   (in_band && (growing_s1_q || shrinking_s1_q)),
    .down_i   (aqm_red_pkg::OnePacket),
    .up_i     (aqm_red_pkg::OnePacket),
    .landing_i(growing_s1_q ? lowest : max),
    .level_o  (mid)
  );

  aqm_delay #(.Width(32), .Clocks(MidLatency)) u_average (
    .clk_i, .data_i(average), .data_o(average_s2)
  );
  aqm_delay #(.Width(16), .Clocks(StateLatency - MidLatency)) u_state (
    .clk_i, .data_i(mid[31:16]), .data_o(state)
  );
  aqm_delay #(.Width(3), .Clocks(RampLatency)) u_side (
    .clk_i,
    .data_i({below_s2_q, above_s2_q, ends_at_mid_s2_q && average_s2 >= mid}),
    .data_o({below, above, certain})
  );

  aqm_position u_position (
    .clk_i, .offset_i(offset_s3_q), .span_i(span_s3_q), .position_o(position)
  );
  aqm_line u_line (
    .clk_i,
    .position_i   ({1'b0, position}),
    .slope_i      (max_p),
    .base_i       (17'd0),
    .probability_o(probability)
  );

`ifdef AQM_ASSERT
  MidStepsOneWay_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    !(fall && rise));
  OffsetWithinShortRamp_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    $past(rst_ni) && ends_at_mid_s2_q && average_s2 < mid |=> offset_s3_q < span_s3_q);
`endif

endmodule
