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
  output aqm_pkg::zone_t  zone_o,     // 22 clocks after average_i
  output logic [15:0]     state_o     // the whole part of max; 26 clocks after average_i
);

  logic [31:0] average, min, first_max, max, gap;
  logic [16:0] max_p, probability;
  logic [15:0] position;
  logic [1:0]  side;
  logic        upper, below, above;

  aqm_register #(.Address(4), .Width(32)) u_min (.clk_i, .rst_ni, .write_i, .value_o(min));
  aqm_register #(.Address(5), .Width(32)) u_first_max (.clk_i, .rst_ni, .write_i, .value_o(first_max));
  aqm_register #(.Address(8), .Width(32)) u_gap (.clk_i, .rst_ni, .write_i, .value_o(gap));
  aqm_register #(.Address(9), .Width(17)) u_max_p (.clk_i, .rst_ni, .write_i, .value_o(max_p));

  aqm_threshold u_max (
    .clk_i, .rst_ni, .write_i, .fall_i, .rise_i, .down_i, .up_i,
    .land_i(restore_i), .landing_i(first_max), .level_o(max)
  );

  aqm_delay #(.Width(32), .Clocks(2)) u_average (.clk_i, .data_i(average_i), .data_o(average));
  aqm_delay #(.Width(16), .Clocks(24)) u_state (.clk_i, .data_i(max[31:16]), .data_o(state_o));

  // Bit 32 of a difference says that the average is the lesser. No average lies on an empty piece.
  logic [32:0] from_min_q, from_max_q;
  logic [31:0] band_q, offset_q, span_q;
  logic        lower;

  assign lower = from_max_q[32];

  aqm_delay #(.Width(3), .Clocks(16)) u_side (
    .clk_i, .data_i({!lower, from_min_q[32], !lower && from_max_q[31:0] >= gap}), .data_o({upper, below, above})
  );

  always_ff @(posedge clk_i) begin
    from_min_q <= 33'(average) - 33'(min);
    from_max_q <= 33'(average) - 33'(max);
    band_q     <= max - min;

    offset_q <= lower ? from_min_q[31:0] : from_max_q[31:0];
    span_q   <= lower ? band_q : gap;
  end

  aqm_position u_position (.clk_i, .offset_i(offset_q), .span_i(span_q), .position_o(position));
  aqm_knee u_knee (.clk_i, .upper_i(upper), .knee_i(max_p), .position_i({1'b0, position}), .probability_o(probability));
  aqm_delay #(.Width(2), .Clocks(3)) u_late_side (.clk_i, .data_i({below, above}), .data_o(side));

  assign zone_o = {side, probability};

endmodule
