// AQMRD: RED whose ramp ends at a moving threshold, mid, while the queue grows.
//
// In the band, mid falls by 1 on an arrival that finds the backlog above the average, and rises by 1
// on one that finds it below.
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

  aqm_pkg::write_t write;
  aqm_pkg::beat_t  beat;
  aqm_pkg::zone_t  zone_q;
  logic [31:0]     sample, average, late_average, min, max, lowest, mid;
  logic [16:0]     max_p, probability;
  logic [15:0]     position, state;
  logic            in_bytes, arrival, below, above, certain;

  aqm_red_base #(.CurveLatency(22), .SamplesEmpty(1), .CountAbove(0)) u_base (
    .*, .write_o(write), .beat_o(beat), .average_o(average), .zone_i(zone_q), .state_i(state)
  );

  aqm_register #(.Address(1), .Width(1)) u_in_bytes (.clk_i, .rst_ni, .write_i(write), .value_o(in_bytes));
  aqm_register #(.Address(4), .Width(32)) u_min (.clk_i, .rst_ni, .write_i(write), .value_o(min));
  aqm_register #(.Address(5), .Width(32)) u_max (.clk_i, .rst_ni, .write_i(write), .value_o(max));
  aqm_register #(.Address(9), .Width(17)) u_max_p (.clk_i, .rst_ni, .write_i(write), .value_o(max_p));
  aqm_register #(.Address(14), .Width(32)) u_lowest (.clk_i, .rst_ni, .write_i(write), .value_o(lowest));

  aqm_sample u_sample (.beat_i(beat), .in_bytes_i(in_bytes), .sample_o(sample));
  aqm_flag_delay #(.Clocks(3)) u_arrival (.clk_i, .rst_ni, .flag_i(beat.flags.arrival), .flag_o(arrival));

  logic [31:0] sample_q, offset_q, span_q;
  logic [1:0]  growing_q, shrinking_q, below_q, above_q;
  logic        moves, pressed_q;

  assign moves = arrival && !below_q[0] && !above_q[0];

  always_ff @(posedge clk_i) begin
    // One clock after its beat, a sample meets the average that it has not yet changed.
    sample_q    <= sample;
    growing_q   <= {growing_q[0], sample_q > average};
    shrinking_q <= {shrinking_q[0], sample_q < average};

    below_q   <= {below_q[0], average < min};
    above_q   <= {above_q[0], average >= max};
    pressed_q <= moves && growing_q[1];

    offset_q <= late_average - min;
    span_q   <= (pressed_q ? mid : max) - min;

    zone_q <= {below, above, certain ? 17'h10000 : probability};
  end

  aqm_threshold u_mid (
    .clk_i, .rst_ni,
    .write_i  (write),
    .fall_i   (moves && growing_q[1]),
    .rise_i   (moves && shrinking_q[1]),
    .land_i   (moves && (growing_q[1] || shrinking_q[1])),
    .down_i   (32'h1_0000),
    .up_i     (32'h1_0000),
    .landing_i(growing_q[1] ? lowest : max),
    .level_o  (mid)
  );

  aqm_delay #(.Width(32), .Clocks(2)) u_average (.clk_i, .data_i(average), .data_o(late_average));
  aqm_delay #(.Width(16), .Clocks(24)) u_state (.clk_i, .data_i(mid[31:16]), .data_o(state));
  aqm_delay #(.Width(3), .Clocks(19)) u_side (
    .clk_i, .data_i({below_q[1], above_q[1], pressed_q && late_average >= mid}), .data_o({below, above, certain})
  );

  aqm_position u_position (.clk_i, .offset_i(offset_q), .span_i(span_q), .position_o(position));
  aqm_line u_line (.clk_i, .position_i({1'b0, position}), .slope_i(max_p), .base_i(17'd0), .probability_o(probability));

endmodule
