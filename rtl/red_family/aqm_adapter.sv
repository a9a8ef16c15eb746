// Adaptive RED's max_p. A write to max_p sets it.
//
// On an arrival more than an interval after the last change, it shrinks by beta if the average is
// low, or grows by the lesser of alpha and a quarter if the average is high. Both results stand
// ready. Three arrivals pass after a change, which is time enough to work out the next two.
module aqm_adapter (
  input  logic            clk_i,
  input  logic            rst_ni,
  input  aqm_pkg::write_t write_i,
  input  aqm_pkg::beat_t  beat_i,
  input  logic [31:0]     average_i,  // Q16.16; two clocks after beat_i
  output logic [16:0]     max_p_o     // Q1.16; two clocks after average_i
);

  localparam int ArrivalLatency = aqm_red_pkg::AverageLatency + aqm_red_pkg::CompareLatency;

  logic [31:0] low, high, interval;
  logic [16:0] bottom, top, written, lowered;
  logic [15:0] beta;
  logic [14:0] alpha;
  logic [46:0] unused_high;
  logic        arrival_s3, unused_beat;

  assign unused_beat            = ^beat_i;
  assign {unused_high, written} = write_i.value;

  aqm_register #(.Address(aqm_addr_pkg::AredLow), .Width(32)) u_low (
    .clk_i, .rst_ni, .write_i, .value_o(low)
  );
  aqm_register #(.Address(aqm_addr_pkg::AredHigh), .Width(32)) u_high (
    .clk_i, .rst_ni, .write_i, .value_o(high)
  );
  aqm_register #(.Address(aqm_addr_pkg::AredInterval), .Width(32)) u_interval (
    .clk_i, .rst_ni, .write_i, .value_o(interval)
  );
  aqm_register #(.Address(aqm_addr_pkg::AredAlpha), .Width(15)) u_alpha (
    .clk_i, .rst_ni, .write_i, .value_o(alpha)
  );
  aqm_register #(.Address(aqm_addr_pkg::AredBeta), .Width(16)) u_beta (
    .clk_i, .rst_ni, .write_i, .value_o(beta)
  );
  aqm_register #(.Address(aqm_addr_pkg::AredBottom), .Width(17)) u_bottom (
    .clk_i, .rst_ni, .write_i, .value_o(bottom)
  );
  aqm_register #(.Address(aqm_addr_pkg::AredTop), .Width(17)) u_top (
    .clk_i, .rst_ni, .write_i, .value_o(top)
  );

  aqm_flag_delay #(.Clocks(ArrivalLatency)) u_arrival (
    .clk_i, .rst_ni, .flag_i(beat_i.flags.arrival), .flag_o(arrival_s3)
  );
  aqm_line u_lowered (
    .clk_i, .position_i({1'b0, beta}), .slope_i(max_p_o), .base_i(17'd0), .probability_o(lowered)
  );

  logic [31:0] now_s1_q, now_s2_q, now_s3_q, changed_at_q;
  logic [32:0] interval_start_s2_q;  // now - interval; bit 32 says that time has wrapped since
  logic [17:0] raised_q;
  logic [15:0] quarter_q;
  logic [14:0] increment_q;
  logic [2:0]  holdoff_q;  // a bit for each arrival that must pass before the next change
  logic        after_now_s3_q, before_start_s3_q, wrapped_s3_q, low_s3_q, high_s3_q;
  logic        above_bottom_q, below_top_q, interval_over, decrease, change;

  // The last change lies outside the interval that ends now.
  assign interval_over = after_now_s3_q ^ before_start_s3_q ^ wrapped_s3_q;
  assign decrease      = low_s3_q && above_bottom_q;
  assign change        = arrival_s3 && !holdoff_q[0] && interval_over &&
                         (decrease || (high_s3_q && below_top_q));

  always_ff @(posedge clk_i) begin
    now_s1_q <= beat_i.now;

    now_s2_q            <= now_s1_q;
    interval_start_s2_q <= 33'(now_s1_q) - 33'(interval);

    now_s3_q          <= now_s2_q;
    after_now_s3_q    <= changed_at_q > now_s2_q;
    before_start_s3_q <= changed_at_q < interval_start_s2_q[31:0];
    wrapped_s3_q      <= interval_start_s2_q[32];
    low_s3_q          <= average_i < low;
    high_s3_q         <= average_i > high;

    // These follow max_p and no beat. The quarter rounds up, so that the least max_p can grow.
    above_bottom_q <= max_p_o > bottom;
    below_top_q    <= max_p_o < top;
    quarter_q      <= 16'(max_p_o[16:2]) + 16'(max_p_o[1:0] != '0);
    increment_q    <= quarter_q < 16'(alpha) ? quarter_q[14:0] : alpha;
    raised_q       <= 18'(max_p_o) + 18'(increment_q);

    if (!rst_ni) begin
      max_p_o      <= '0;
      changed_at_q <= '0;
      holdoff_q    <= '0;
    end else if (change) begin
      max_p_o      <= decrease ? lowered :
                      raised_q[17:16] != '0 ? aqm_red_pkg::Certain : raised_q[16:0];
      changed_at_q <= now_s3_q;
      holdoff_q    <= '1;
    end else begin
      if (write_i.valid && write_i.address == 8'(aqm_addr_pkg::AredMaxP)) max_p_o <= written;
      if (arrival_s3) holdoff_q <= holdoff_q >> 1;
    end
  end

`ifdef AQM_ASSERT
  AdaptsWithinOne_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    change |=> max_p_o <= aqm_red_pkg::Certain);
  NoChangeHidesAWrite_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    write_i.valid |-> !change);
`endif

endmodule
