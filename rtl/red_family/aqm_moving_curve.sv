// Gentle RED's curve, with max and dmax moving together. All levels are Q16.16.
module aqm_moving_curve (
  input  logic            clk_i,
  input  logic            rst_ni,
  input  aqm_pkg::write_t write_i,
  input  logic [31:0]     average_i,
  input  logic            fall_i,     // these three come one clock after average_i
  input  logic            rise_i,
  input  logic            restore_i,  // if max takes no step, it goes back to its first value
  input  logic [31:0]     down_i,
  input  logic [31:0]     up_i,
  output aqm_pkg::zone_t  zone_o,     // MovingCurveLatency after average_i
  output logic [15:0]     state_o     // the whole part of max; SpacingLatency after zone_o
);

  // Clocks from average_i to the max that its arrival leaves, and from there to state_o.
  localparam int MaxLatency   = aqm_red_pkg::CompareLatency + aqm_red_pkg::ThresholdLatency;
  localparam int StateLatency = aqm_red_pkg::MovingCurveLatency + aqm_red_pkg::SpacingLatency -
                                MaxLatency;

  logic [31:0] average_s2, min, first_max, max, gap;
  logic [16:0] max_p, probability;
  logic [15:0] position;
  logic        upper, below_at_knee, above_at_knee, below, above;

  aqm_register #(.Address(aqm_addr_pkg::DgredMin), .Width(32)) u_min (
    .clk_i, .rst_ni, .write_i, .value_o(min)
  );
  aqm_register #(.Address(aqm_addr_pkg::DgredMax), .Width(32)) u_first_max (
    .clk_i, .rst_ni, .write_i, .value_o(first_max)
  );
  aqm_register #(.Address(aqm_addr_pkg::DgredGap), .Width(32)) u_gap (
    .clk_i, .rst_ni, .write_i, .value_o(gap)
  );
  aqm_register #(.Address(aqm_addr_pkg::DgredMaxP), .Width(17)) u_max_p (
    .clk_i, .rst_ni, .write_i, .value_o(max_p)
  );

  aqm_threshold u_max (
    .clk_i, .rst_ni, .write_i, .fall_i, .rise_i, .down_i, .up_i,
    .land_i(restore_i), .landing_i(first_max), .level_o(max)
  );

  aqm_delay #(.Width(32), .Clocks(MaxLatency)) u_average (
    .clk_i, .data_i(average_i), .data_o(average_s2)
  );
  aqm_delay #(.Width(16), .Clocks(StateLatency)) u_state (
    .clk_i, .data_i(max[31:16]), .data_o(state_o)
  );

  logic [32:0] from_min_s3_q, from_max_s3_q;
  logic [31:0] band_s3_q, offset_s4_q, span_s4_q;
  logic        below_min, below_max, past_dmax;

  // Bit 32 of a difference is its borrow. No average lies on an empty piece.
  assign below_min = from_min_s3_q[32];
  assign below_max = from_max_s3_q[32];
  assign past_dmax = !below_max && from_max_s3_q[31:0] >= gap;

  always_ff @(posedge clk_i) begin
    from_min_s3_q <= 33'(average_s2) - 33'(min);
    from_max_s3_q <= 33'(average_s2) - 33'(max);
    band_s3_q     <= max - min;

    offset_s4_q <= below_max ? from_min_s3_q[31:0] : from_max_s3_q[31:0];
    span_s4_q   <= below_max ? band_s3_q : gap;
  end

  // These start a clock ahead of the division, since the knee wants its piece a clock early.
  aqm_delay #(.Width(3), .Clocks(aqm_red_pkg::PositionLatency)) u_side (
    .clk_i,
    .data_i({!below_max, below_min, past_dmax}),
    .data_o({upper, below_at_knee, above_at_knee})
  );
  aqm_position u_position (
    .clk_i, .offset_i(offset_s4_q), .span_i(span_s4_q), .position_o(position)
  );

  aqm_delay #(.Width(2), .Clocks(1 + aqm_red_pkg::LineLatency)) u_late_side (
    .clk_i, .data_i({below_at_knee, above_at_knee}), .data_o({below, above})
  );
  aqm_knee u_knee (
    .clk_i,
    .upper_i      (upper),
    .knee_i       (max_p),
    .position_i   ({1'b0, position}),
    .probability_o(probability)
  );

  assign zone_o.below       = below;
  assign zone_o.above       = above;
  assign zone_o.probability = probability;

`ifdef AQM_ASSERT
  OffsetWithinLowerPiece_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    below_max && !below_min |=> offset_s4_q < span_s4_q);
`endif

endmodule
