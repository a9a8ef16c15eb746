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

  aqm_pkg::write_t write;
  aqm_pkg::beat_t  unused_beat;
  logic [31:0]     average, min, max;
  logic [32:0]     offset_q;  // bit 32 says that the average is below min
  logic [16:0]     probability;
  logic            below, above, above_q;

  aqm_red_base #(.CurveLatency(4)) u_base (
    .*, .write_o(write), .beat_o(unused_beat), .average_o(average), .state_i(16'd0),
    .zone_i({below, above, probability})
  );

  always_ff @(posedge clk_i) begin
    offset_q <= average - min;
    above_q  <= average >= max;
  end

  aqm_delay #(.Width(2), .Clocks(3)) u_side (.clk_i, .data_i({offset_q[32], above_q}), .data_o({below, above}));

  aqm_band u_band (
    .clk_i, .rst_ni, .write_i(write), .min_o(min), .max_o(max), .offset_i(offset_q[31:0]), .height_o(probability)
  );

endmodule
