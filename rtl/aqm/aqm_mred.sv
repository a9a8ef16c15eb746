// Modified RED: a forced drop needs the backlog at max too. Otherwise RED's ramp goes on, up to 1.
//
// The host sets the upper ramp to continue the lower one, and dmax to where they reach 1.
module aqm_mred (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o
);

  localparam int CurveLatency = aqm_red_pkg::TwoRampsLatency + 1;
  // From a beat to `upper`, which comes one clock before the ramps' zone.
  localparam int UpperLatency = aqm_red_pkg::AverageLatency + aqm_red_pkg::TwoRampsLatency - 1;

  aqm_pkg::write_t write;
  aqm_pkg::beat_t  beat;
  aqm_pkg::zone_t  ramps, zone_d, zone_s6_q;
  logic [31:0]     average, sample, max;
  logic [16:0]     max_p;
  logic            in_bytes, upper, backlog_high, forced_s5_q;

  aqm_red_base #(.CurveLatency(CurveLatency)) u_base (
    .*, .write_o(write), .beat_o(beat), .average_o(average), .zone_i(zone_s6_q), .state_i(16'd0)
  );

  aqm_register #(.Address(aqm_addr_pkg::MredInBytes), .Width(1)) u_in_bytes (
    .clk_i, .rst_ni, .write_i(write), .value_o(in_bytes)
  );
  aqm_register #(.Address(aqm_addr_pkg::MredMax), .Width(32)) u_max (
    .clk_i, .rst_ni, .write_i(write), .value_o(max)
  );
  aqm_register #(.Address(aqm_addr_pkg::MredMaxP), .Width(17)) u_max_p (
    .clk_i, .rst_ni, .write_i(write), .value_o(max_p)
  );

  aqm_sample u_sample (.beat_i(beat), .in_bytes_i(in_bytes), .sample_o(sample));
  aqm_delay #(.Width(1), .Clocks(UpperLatency)) u_backlog (
    .clk_i, .data_i(sample >= max), .data_o(backlog_high)
  );

  aqm_two_ramps u_ramps (
    .clk_i, .rst_ni,
    .write_i  (write),
    .average_i(average),
    .knee_i   (max_p),
    .upper_o  (upper),
    .zone_o   (ramps)
  );

  assign zone_d.below       = ramps.below;
  assign zone_d.above       = forced_s5_q;
  assign zone_d.probability = ramps.above ? aqm_red_pkg::Certain : ramps.probability;

  always_ff @(posedge clk_i) begin
    forced_s5_q <= upper && backlog_high;
    zone_s6_q   <= zone_d;
  end

`ifdef AQM_ASSERT
  ProbabilityAtMostOne_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    $past(rst_ni) |-> zone_s6_q.probability <= aqm_red_pkg::Certain);
`endif

endmodule
