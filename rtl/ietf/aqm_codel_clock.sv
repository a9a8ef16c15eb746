// CoDel's time, counted in intervals. Six clocks.
//
// In this unit the gap between drops is 1/sqrt(count), so the only multiplier is here, outside
// the control loop. The time moves at departures, by less than 64 intervals each.
module aqm_codel_clock #(
  parameter int WholeBits = 9  // 7 or more
) (
  input  logic                  clk_i,
  input  logic                  rst_ni,
  input  aqm_pkg::write_t       write_i,
  input  logic                  tick_i,
  input  logic                  departure_i,
  input  logic [31:0]           now_i,
  output logic                  departure_o,
  output logic [WholeBits+20:0] clock_o  // 21 bits after the point, wrapping
);

  localparam int Latency   = 6;
  localparam int TimeWidth = WholeBits + 38;

  logic [3:0]  scale;
  logic [16:0] rate;

  aqm_register #(.Address(aqm_addr_pkg::CodelScale), .Width(4)) u_scale (
    .clk_i, .rst_ni, .write_i, .value_o(scale)
  );
  aqm_register #(.Address(aqm_addr_pkg::CodelRate), .Width(17)) u_rate (
    .clk_i, .rst_ni, .write_i, .value_o(rate)
  );

  logic [Latency:1] departure_q;  // by stage
  logic             tick_s1_q, long_idle_q, too_long_s2_q, past_half_range;
  logic [31:0]      last_departure_q, elapsed_s1_q;
  logic [41:0]      scaled_s2_q;
  logic [26:0]      span_s3_q;
  logic [30:0]      product_low_s4_q;
  logic [29:0]      product_high_s4_q;
  logic [43:0]      step_s5_q;  // Q6.38

  logic [TimeWidth-1:0] time_q;

  // step = min(elapsed * 2^scale, 2^27 - 1) * rate / 2^38
  always_ff @(posedge clk_i) begin
    elapsed_s1_q      <= now_i - last_departure_q;
    scaled_s2_q       <= 42'(elapsed_s1_q[26:0]) << scale;
    too_long_s2_q     <= long_idle_q || elapsed_s1_q[31:27] != '0;
    span_s3_q         <= too_long_s2_q || scaled_s2_q[41:27] != '0 ? '1 : scaled_s2_q[26:0];
    product_low_s4_q  <= span_s3_q[13:0] * rate;
    product_high_s4_q <= span_s3_q[26:14] * rate;
    step_s5_q         <= {product_high_s4_q + 30'(product_low_s4_q[30:14]), product_low_s4_q[13:0]};
  end

  // A tick notices an idle of half the time's range, before a wrap could make it look short.
  assign past_half_range = tick_s1_q && elapsed_s1_q[31];

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      departure_q      <= '0;
      tick_s1_q        <= 1'b0;
      long_idle_q      <= 1'b0;
      last_departure_q <= '0;
      time_q           <= '0;
    end else begin
      departure_q <= {departure_q[Latency-1:1], departure_i};
      tick_s1_q   <= tick_i;
      long_idle_q <= !departure_q[1] && (long_idle_q || past_half_range);
      if (departure_i) last_departure_q <= now_i;
      if (departure_q[Latency-1]) time_q <= time_q + TimeWidth'(step_s5_q);
    end
  end

  assign departure_o = departure_q[Latency];
  assign clock_o     = time_q[TimeWidth-1:17];

`ifdef AQM_ASSERT
  initial begin
    WholeBitsLegal_A: assert (WholeBits >= 7);
  end

  HalvesMakeTheProduct_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    departure_q[5] |-> step_s5_q == $past(44'(span_s3_q) * 44'(rate), 2));
`endif

endmodule
