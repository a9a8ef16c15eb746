// Random Exponential Marking: at each tick, price += gamma*(arrivals - capacity + alpha*(q - target)),
// not below 0, and p = 1 - phi^-price.
//
// The core holds x = price*log2(phi), so that p = 1 - 2^-x. Values have 40 bits after the point.
module aqm_rem (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o
);

  localparam int ErrorWidth     = 17;
  localparam int MultiplyClocks = ErrorWidth + 1;
  localparam int CurveClocks    = 11;  // aqm_saturating_curve, which starts with the clamp
  localparam int LawClocks      = MultiplyClocks + 1 + CurveClocks;

  aqm_pkg::write_t write;
  logic [15:0]     target, backlog;
  logic [16:0]     error_q, probability;
  logic [39:0]     per_arrival, per_waiting;  // Q0.40
  logic [45:0]     per_period;                // Q6.40
  logic [47:0]     load_q;                    // Q8.40; it stops once it reaches 128
  logic [48:0]     excess_q, x_with_excess_q; // signed Q9.40
  logic [57:0]     by_error, sum_q;           // signed Q18.40
  logic [44:0]     x_q;                       // Q5.40
  logic            marking, tick, arrival, multiplied, summed_q, unused_dropped;
  logic            load_saturated, negative, too_large;

  aqm_sampled_base #(.LawClocks(LawClocks), .MarksOnDeparture(1'b1)) u_base (
    .*,
    .write_o      (write),
    .backlog_o    (backlog),
    .tick_o       (tick),
    .arrival_o    (arrival),
    .dropped_o    (unused_dropped),
    .marking_i    (marking),
    .probability_i(probability),
    .detail_i     (x_q[31:0] ^ 32'(x_q[44:32]))
  );

  aqm_register #(.Address(aqm_addr_pkg::RemTarget), .Width(16)) u_target (
    .clk_i, .rst_ni, .write_i(write), .value_o(target)
  );
  aqm_register #(.Address(aqm_addr_pkg::RemEcn), .Width(1)) u_ecn (
    .clk_i, .rst_ni, .write_i(write), .value_o(marking)
  );
  aqm_register #(.Address(aqm_addr_pkg::RemPerArrival), .Width(40)) u_per_arrival (
    .clk_i, .rst_ni, .write_i(write), .value_o(per_arrival)
  );
  aqm_register #(.Address(aqm_addr_pkg::RemPerWaiting), .Width(40)) u_per_waiting (
    .clk_i, .rst_ni, .write_i(write), .value_o(per_waiting)
  );
  aqm_register #(.Address(aqm_addr_pkg::RemPerPeriod), .Width(46)) u_per_period (
    .clk_i, .rst_ni, .write_i(write), .value_o(per_period)
  );

  aqm_multiplier #(.WidthA(41), .WidthB(ErrorWidth)) u_by_error (
    .clk_i, .rst_ni, .start_i(tick), .a_i({1'b0, per_waiting}), .b_i(error_q), .addend_i(41'd0),
    .done_o(multiplied), .product_o(by_error)
  );

  aqm_saturating_curve u_curve (.clk_i, .rst_ni, .start_i(summed_q), .x_i(x_q[44:23]), .probability_o(probability));

  assign load_saturated = load_q[47];
  assign negative       = sum_q[57];
  assign too_large      = sum_q[56:45] != '0;

  always_ff @(posedge clk_i) begin
    error_q <= 17'(backlog) - 17'(target);
    if (tick) excess_q <= 49'(load_q) - 49'(per_period);
    x_with_excess_q <= excess_q + 49'(x_q);
    sum_q           <= by_error + {{9{x_with_excess_q[48]}}, x_with_excess_q};
    if (!rst_ni) begin
      load_q   <= '0;
      summed_q <= 1'b0;
      x_q      <= '0;
    end else begin
      // Adding each arrival's share as it comes saves a counter and a second multiplier.
      if (tick) load_q <= arrival ? 48'(per_arrival) : '0;
      else if (arrival && !load_saturated) load_q <= load_q + 48'(per_arrival);
      summed_q <= multiplied;
      if (summed_q) x_q <= negative ? '0 : too_large ? '1 : sum_q[44:0];
    end
  end

`ifdef AQM_ASSERT
  LoadCannotWrap_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    load_saturated |-> load_q[46:40] == '0);
`endif

endmodule
