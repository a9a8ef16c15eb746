// Three-section RED. With x = (avg - min)/(max - min), p/max_p is 9*x^3 in the first third, x in the
// second and 1 - 9*(1 - x)^3 in the last.
module aqm_tred (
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
  logic [16:0]     max_p, position, probability;
  logic            below, above, above_q;

  aqm_red_base #(.CurveLatency(12)) u_base (
    .*, .write_o(write), .beat_o(unused_beat), .average_o(average), .state_i(16'd0),
    .zone_i({below, above, probability})
  );

  aqm_register #(.Address(9), .Width(17)) u_max_p (.clk_i, .rst_ni, .write_i(write), .value_o(max_p));

  aqm_delay #(.Width(2), .Clocks(11)) u_side (.clk_i, .data_i({offset_q[32], above_q}), .data_o({below, above}));

  aqm_band u_band (
    .clk_i, .rst_ni, .write_i(write), .min_o(min), .max_o(max), .offset_i(offset_q[31:0]), .height_o(position)
  );

  // The curve is symmetric about its middle, so one half serves both. With t the distance from the
  // nearer end, that half is t*(3t)^2 up to a third and t beyond.
  localparam logic [15:0] Third = 16'd21845;

  logic [15:0] near_q, near2_q, near3_q, near4_q, triple_q, half_q;  // Q0.16
  logic [31:0] square_q, cube_q;                                     // Q0.32
  logic [16:0] shape_q;                                              // Q1.16
  logic [4:0]  mirrored_q;
  logic [2:0]  straight_q;
  logic        unused_fine;

  assign unused_fine = ^{square_q[15:0], cube_q[15:0]};

  always_ff @(posedge clk_i) begin
    offset_q <= average - min;
    above_q  <= average >= max;

    mirrored_q <= {mirrored_q[3:0], position[16:15] != '0};
    near_q     <= position[15] ? -position[15:0] : position[15:0];

    straight_q <= {straight_q[1:0], near_q > Third};
    triple_q   <= near_q + {near_q[14:0], 1'b0};
    near2_q    <= near_q;

    square_q <= 32'(triple_q) * 32'(triple_q);
    near3_q  <= near2_q;

    cube_q  <= 32'(square_q[31:16]) * 32'(near3_q);
    near4_q <= near3_q;

    half_q  <= straight_q[2] ? near4_q : cube_q[31:16];
    shape_q <= mirrored_q[4] ? 17'h10000 - 17'(half_q) : 17'(half_q);
  end

  aqm_line u_line (.clk_i, .position_i(shape_q), .slope_i(max_p), .base_i(17'd0), .probability_o(probability));

endmodule
