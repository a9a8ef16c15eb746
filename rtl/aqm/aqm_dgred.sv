// Dynamic gentle RED: on each arrival max and dmax step down if the average is above a target, and
// up if it is below.
module aqm_dgred (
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
  logic [31:0]     average, target;
  logic [15:0]     state;
  logic            arrival_s1, high_s1_q, low_s1_q, unused_beat;

  assign unused_beat = ^beat;

  aqm_red_base #(.CurveLatency(aqm_red_pkg::MovingCurveLatency)) u_base (
    .*, .write_o(write), .beat_o(beat), .average_o(average), .zone_i(zone), .state_i(state)
  );

  aqm_register #(.Address(aqm_addr_pkg::DgredTarget), .Width(32)) u_target (
    .clk_i, .rst_ni, .write_i(write), .value_o(target)
  );

  aqm_flag_delay #(.Clocks(ArrivalLatency)) u_arrival (
    .clk_i, .rst_ni, .flag_i(beat.flags.arrival), .flag_o(arrival_s1)
  );

  always_ff @(posedge clk_i) begin
    high_s1_q <= average > target;
    low_s1_q  <= average < target;
  end

  aqm_moving_curve u_curve (
    .clk_i, .rst_ni,
    .write_i  (write),
    .average_i(average),
    .fall_i   (arrival_s1 && high_s1_q),
    .rise_i   (arrival_s1 && low_s1_q),
    .restore_i(1'b0),
    .down_i   (aqm_red_pkg::OnePacket),
    .up_i     (aqm_red_pkg::OnePacket),
    .zone_o   (zone),
    .state_o  (state)
  );

`ifdef AQM_ASSERT
  StepsOneWay_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    !(high_s1_q && low_s1_q));
`endif

endmodule
