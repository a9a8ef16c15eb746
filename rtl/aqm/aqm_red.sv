// Random Early Detection: p = max_p*(avg - min)/(max - min) between the thresholds.
module aqm_red (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o
);

  localparam int CurveLatency = aqm_red_pkg::CompareLatency + aqm_red_pkg::RampLatency;

  aqm_pkg::write_t write;
  aqm_pkg::beat_t  unused_beat;
  aqm_pkg::zone_t  zone;
  logic [31:0]     average, min, max;
  logic [32:0]     offset_s1_q;  // bit 32 is the borrow
  logic [16:0]     probability;
  logic            below_min, above_s1_q, below, above;

  aqm_red_base #(.CurveLatency(CurveLatency)) u_base (
    .*, .write_o(write), .beat_o(unused_beat), .average_o(average), .zone_i(zone), .state_i(16'd0)
  );

  always_ff @(posedge clk_i) begin
    offset_s1_q <= average - min;
    above_s1_q  <= average >= max;
  end

  assign below_min = offset_s1_q[32];

  aqm_delay #(.Width(2), .Clocks(CurveLatency - aqm_red_pkg::CompareLatency)) u_side (
    .clk_i, .data_i({below_min, above_s1_q}), .data_o({below, above})
  );

  aqm_band u_band (
    .clk_i, .rst_ni,
    .write_i (write),
    .min_o   (min),
    .max_o   (max),
    .offset_i(offset_s1_q[31:0]),
    .height_o(probability)
  );

  assign zone.below       = below;
  assign zone.above       = above;
  assign zone.probability = probability;

`ifdef AQM_ASSERT
  ProbabilityAtMostOne_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    probability <= aqm_red_pkg::Certain);
`endif

endmodule
