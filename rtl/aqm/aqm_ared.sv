// Adaptive RED: gentle RED whose max_p moves to hold the average midway between min and max.
//
// The ramps give the position along each piece, from 0 to 1, and the moving max_p scales it.
module aqm_ared (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o
);

  // Clocks from the average. The knee wants max_p one clock before the position.
  localparam int KneeLatency  = aqm_red_pkg::TwoRampsLatency - 1;
  localparam int CurveLatency = aqm_red_pkg::TwoRampsLatency + aqm_red_pkg::LineLatency;
  localparam int StateLatency = CurveLatency + aqm_red_pkg::SpacingLatency;

  aqm_pkg::write_t write;
  aqm_pkg::beat_t  beat;
  aqm_pkg::zone_t  ramps, zone;
  logic [31:0]     average;
  logic [16:0]     first_max_p, adapted, max_p, probability;
  logic [15:0]     state;
  logic            ns2, upper, below, above;

  aqm_red_base #(.CurveLatency(CurveLatency), .CanWait(1)) u_base (
    .*, .write_o(write), .beat_o(beat), .average_o(average), .zone_i(zone), .state_i(state)
  );

  aqm_register #(.Address(aqm_addr_pkg::AredNs2), .Width(1)) u_ns2 (
    .clk_i, .rst_ni, .write_i(write), .value_o(ns2)
  );
  aqm_register #(.Address(aqm_addr_pkg::AredMaxP), .Width(17)) u_first_max_p (
    .clk_i, .rst_ni, .write_i(write), .value_o(first_max_p)
  );

  aqm_adapter u_adapter (
    .clk_i, .rst_ni, .write_i(write), .beat_i(beat), .average_i(average), .max_p_o(adapted)
  );

  aqm_two_ramps u_ramps (
    .clk_i, .rst_ni,
    .write_i  (write),
    .average_i(average),
    .knee_i   (17'd0),
    .upper_o  (upper),
    .zone_o   (ramps)
  );

  aqm_delay #(.Width(17), .Clocks(KneeLatency - aqm_red_pkg::AdapterLatency)) u_max_p (
    .clk_i, .data_i(adapted), .data_o(max_p)
  );
  aqm_delay #(.Width(16), .Clocks(StateLatency - KneeLatency)) u_state (
    .clk_i, .data_i(max_p[16:1]), .data_o(state)
  );
  aqm_delay #(.Width(2), .Clocks(aqm_red_pkg::LineLatency)) u_side (
    .clk_i, .data_i({ramps.below, ramps.above}), .data_o({below, above})
  );

  // ns-2's upper piece starts from the first max_p.
  aqm_knee u_knee (
    .clk_i,
    .upper_i      (upper),
    .knee_i       (ns2 && upper ? first_max_p : max_p),
    .position_i   (ramps.probability),
    .probability_o(probability)
  );

  assign zone.below       = below;
  assign zone.above       = above;
  assign zone.probability = probability;

endmodule
