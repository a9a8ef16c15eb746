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

  localparam int ArrivalLatency = aqm_red_pkg::AverageLatency + aqm_red_pkg::CompareLatency;

  aqm_pkg::write_t write;
  aqm_pkg::beat_t  beat;
  aqm_pkg::zone_t  zone;
  logic [31:0]     average, min, triple_min;
  logic [15:0]     state;
  logic            arrival_s1, resets, below_s1_q, low_s1_q, high_s1_q, unused_beat;

  assign unused_beat = ^beat;

  aqm_red_base #(.CurveLatency(aqm_red_pkg::MovingCurveLatency)) u_base (
    .*, .write_o(write), .beat_o(beat), .average_o(average), .zone_i(zone), .state_i(state)
  );

  aqm_register #(.Address(aqm_addr_pkg::SdgredMin), .Width(32)) u_min (
    .clk_i, .rst_ni, .write_i(write), .value_o(min)
  );
  // The floor of max is 3*min too, so one register serves both.
  aqm_register #(.Address(aqm_addr_pkg::SdgredFloor), .Width(32)) u_triple_min (
    .clk_i, .rst_ni, .write_i(write), .value_o(triple_min)
  );
  aqm_register #(.Address(aqm_addr_pkg::SdgredResets), .Width(1)) u_resets (
    .clk_i, .rst_ni, .write_i(write), .value_o(resets)
  );

  aqm_flag_delay #(.Clocks(ArrivalLatency)) u_arrival (
    .clk_i, .rst_ni, .flag_i(beat.flags.arrival), .flag_o(arrival_s1)
  );

  always_ff @(posedge clk_i) begin
    below_s1_q <= average < min;
    low_s1_q   <= 32'(average[31:1]) < min;
    high_s1_q  <= average > triple_min;
  end

  aqm_moving_curve u_curve (
    .clk_i, .rst_ni,
    .write_i  (write),
    .average_i(average),
    .fall_i   (arrival_s1 && !below_s1_q && low_s1_q),
    .rise_i   (arrival_s1 && !low_s1_q && high_s1_q),
    .restore_i(arrival_s1 && (below_s1_q || resets)),
    .down_i   (min << 1),
    .up_i     (min),
    .zone_o   (zone),
    .state_o  (state)
  );

`ifdef AQM_ASSERT
  BelowMinIsBelowTwiceMin_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    below_s1_q |-> low_s1_q);
`endif

endmodule
