// Stabilised dynamic gentle RED. On each arrival max and dmax go back to their first values if the
// average is below min, fall by 2*min if it is below 2*min, and rise by min if it is above 3*min.
module aqm_sdgred (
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
  aqm_pkg::zone_t  zone;
  logic [31:0]     average, min, triple_min;
  logic [15:0]     state;
  logic            arrival, resets, below_q, low_q, high_q, unused_beat;

  assign unused_beat = ^beat;

  aqm_red_base #(.CurveLatency(22)) u_base (
    .*, .write_o(write), .beat_o(beat), .average_o(average), .zone_i(zone), .state_i(state)
  );

  aqm_register #(.Address(4), .Width(32)) u_min (.clk_i, .rst_ni, .write_i(write), .value_o(min));
  aqm_register #(.Address(12), .Width(32)) u_triple_min (.clk_i, .rst_ni, .write_i(write), .value_o(triple_min));
  aqm_register #(.Address(14), .Width(1)) u_resets (.clk_i, .rst_ni, .write_i(write), .value_o(resets));
  aqm_flag_delay #(.Clocks(3)) u_arrival (.clk_i, .rst_ni, .flag_i(beat.flags.arrival), .flag_o(arrival));

  always_ff @(posedge clk_i) begin
    below_q <= average < min;
    low_q   <= 32'(average[31:1]) < min;
    high_q  <= average > triple_min;
  end

  aqm_moving_curve u_curve (
    .clk_i, .rst_ni,
    .write_i  (write),
    .average_i(average),
    .fall_i   (arrival && !below_q && low_q),
    .rise_i   (arrival && !low_q && high_q),
    .restore_i(arrival && (below_q || resets)),
    .down_i   (min << 1),
    .up_i     (min),
    .zone_o   (zone),
    .state_o  (state)
  );

endmodule
