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

  localparam logic [7:0] MaxPAddress = 8'd9;

  logic [31:0] low, high, interval;
  logic [16:0] bottom, top, first, lowered;
  logic [15:0] beta;
  logic [14:0] alpha;
  logic [46:0] unused_high;
  logic        arrival, unused_beat;

  assign unused_beat          = ^beat_i;
  assign {unused_high, first} = write_i.value;

  aqm_register #(.Address(12), .Width(32)) u_low (.clk_i, .rst_ni, .write_i, .value_o(low));
  aqm_register #(.Address(13), .Width(32)) u_high (.clk_i, .rst_ni, .write_i, .value_o(high));
  aqm_register #(.Address(14), .Width(32)) u_interval (.clk_i, .rst_ni, .write_i, .value_o(interval));
  aqm_register #(.Address(15), .Width(15)) u_alpha (.clk_i, .rst_ni, .write_i, .value_o(alpha));
  aqm_register #(.Address(16), .Width(16)) u_beta (.clk_i, .rst_ni, .write_i, .value_o(beta));
  aqm_register #(.Address(17), .Width(17)) u_bottom (.clk_i, .rst_ni, .write_i, .value_o(bottom));
  aqm_register #(.Address(18), .Width(17)) u_top (.clk_i, .rst_ni, .write_i, .value_o(top));

  aqm_flag_delay #(.Clocks(3)) u_arrival (.clk_i, .rst_ni, .flag_i(beat_i.flags.arrival), .flag_o(arrival));
  aqm_line u_lowered (.clk_i, .position_i({1'b0, beta}), .slope_i(max_p_o), .base_i(17'd0), .probability_o(lowered));

  logic [31:0] now_q, now2_q, now3_q, changed_at_q;
  logic [32:0] opening_q;  // an interval before now; bit 32 says that time has wrapped since
  logic [17:0] raised_q;
  logic [15:0] quarter_q;
  logic [14:0] step_q;
  logic [2:0]  resting_q;
  logic        later_q, sooner_q, wrapped_q, low_q, high_q, above_bottom_q, below_top_q, due, lower, change;

  // The last change lies outside the interval that ends now.
  assign due    = arrival && !resting_q[0] && (later_q ^ sooner_q ^ wrapped_q);
  assign lower  = low_q && above_bottom_q;
  assign change = due && (lower || (high_q && below_top_q));

  always_ff @(posedge clk_i) begin
    now_q     <= beat_i.now;
    now2_q    <= now_q;
    now3_q    <= now2_q;
    opening_q <= 33'(now_q) - 33'(interval);
    later_q   <= changed_at_q > now2_q;
    sooner_q  <= changed_at_q < opening_q[31:0];
    wrapped_q <= opening_q[32];

    low_q          <= average_i < low;
    high_q         <= average_i > high;
    above_bottom_q <= max_p_o > bottom;
    below_top_q    <= max_p_o < top;

    // The quarter rounds up, so that the least max_p can grow.
    quarter_q <= 16'(max_p_o[16:2]) + 16'(max_p_o[1:0] != '0);
    step_q    <= quarter_q < 16'(alpha) ? quarter_q[14:0] : alpha;
    raised_q  <= 18'(max_p_o) + 18'(step_q);

    if (!rst_ni) begin
      max_p_o      <= '0;
      changed_at_q <= '0;
      resting_q    <= '0;
    end else if (change) begin
      max_p_o      <= lower ? lowered : raised_q[17:16] != '0 ? 17'h10000 : raised_q[16:0];
      changed_at_q <= now3_q;
      resting_q    <= '1;
    end else begin
      if (write_i.valid && write_i.address == MaxPAddress) max_p_o <= first;
      if (arrival) resting_q <= resting_q >> 1;
    end
  end

endmodule
