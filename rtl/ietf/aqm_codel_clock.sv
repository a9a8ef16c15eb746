// CoDel's time, counted in intervals. Six clocks.
//
// In this unit the gap between drops is 1/sqrt(count), so the only multiplier is here, outside
// the control loop. The clock moves at departures, by less than 64 intervals each.
module aqm_codel_clock (
  input  logic            clk_i,
  input  logic            rst_ni,
  input  aqm_pkg::write_t write_i,
  input  logic            tick_i,
  input  logic            departure_i,
  input  logic [31:0]     now_i,
  output logic            departure_o,
  output logic [29:0]     clock_o       // Q9.21, wrapping
);

  logic [3:0]  scale;
  logic [16:0] rate;

  aqm_register #(.Address(1), .Width(4)) u_scale (.clk_i, .rst_ni, .write_i, .value_o(scale));
  aqm_register #(.Address(2), .Width(17)) u_rate (.clk_i, .rst_ni, .write_i, .value_o(rate));

  logic [6:1]  departure_q;
  logic        tick_q, long_idle_q, too_long_q;
  logic [31:0] last_q, elapsed_q;
  logic [41:0] scaled_q;
  logic [26:0] span_q;
  logic [30:0] low_q;
  logic [29:0] high_q;
  logic [43:0] step_q;   // Q6.38
  logic [46:0] clock_q;  // Q9.38

  // step = min(elapsed * 2^scale, 2^27 - 1) * rate / 2^38
  always_ff @(posedge clk_i) begin
    elapsed_q  <= now_i - last_q;
    scaled_q   <= 42'(elapsed_q[26:0]) << scale;
    too_long_q <= long_idle_q || elapsed_q[31:27] != '0;
    span_q     <= too_long_q || scaled_q[41:27] != '0 ? '1 : scaled_q[26:0];
    low_q      <= span_q[13:0] * rate;
    high_q     <= span_q[26:14] * rate;
    step_q     <= {high_q + 30'(low_q[30:14]), low_q[13:0]};
  end

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      departure_q <= '0;
      tick_q      <= 1'b0;
      long_idle_q <= 1'b0;
      last_q      <= '0;
      clock_q     <= '0;
    end else begin
      departure_q <= {departure_q[5:1], departure_i};
      tick_q      <= tick_i;
      // A tick notices an idle of half the time's range, before a wrap could make it look short.
      long_idle_q <= !departure_q[1] && (long_idle_q || (tick_q && elapsed_q[31]));
      if (departure_i) last_q <= now_i;
      if (departure_q[5]) clock_q <= clock_q + 47'(step_q);
    end
  end

  assign departure_o = departure_q[6];
  assign clock_o     = clock_q[46:17];

endmodule
