// LaQ: at each tick, l = drops/arrivals over the latest m periods, L = w_m*L + (1 - w_m)*l, and
// p = L + gamma*(q - target), kept in [0, 1]. Values have 16 bits after the point.
module aqm_laq (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o
);

  localparam int Fraction     = 16;
  localparam int RingClocks   = 2;
  localparam int DivideClocks = Fraction + 2;
  localparam int SmoothClocks = 3;  // L - l, its product, and the new L
  localparam int LawClocks    = RingClocks + DivideClocks + SmoothClocks + 1;

  aqm_pkg::write_t       write;
  logic [15:0]           target, backlog, w_m, quotient;
  logic [16:0]           gamma, ratio, ratio_s1_q, loss_q, probability;
  logic [4:0]            last_place;
  logic [18:0]           arrivals, drops;
  logic signed [16:0]    error_q;
  logic signed [17:0]    loss_less_ratio_s1_q;
  logic signed [33:0]    weighted_s2_q, by_error_q;
  logic [34:0]           sum_q;
  logic [SmoothClocks:1] divided_q;  // by stage; the stages count from the division's end
  logic                  tick, arrival, dropped, counted, divided, all_or_none, any_arrival_q, unused_bits;

  aqm_sampled_base #(.LawClocks(LawClocks), .DetailWidth(17)) u_base (
    .*,
    .write_o      (write),
    .backlog_o    (backlog),
    .tick_o       (tick),
    .arrival_o    (arrival),
    .dropped_o    (dropped),
    .marking_i    (1'b0),
    .probability_i(probability),
    .detail_i     (loss_q)
  );

  aqm_register #(.Address(aqm_addr_pkg::LaqTarget), .Width(16)) u_target (
    .clk_i, .rst_ni, .write_i(write), .value_o(target)
  );
  aqm_register #(.Address(aqm_addr_pkg::LaqGamma), .Width(17)) u_gamma (
    .clk_i, .rst_ni, .write_i(write), .value_o(gamma)
  );
  aqm_register #(.Address(aqm_addr_pkg::LaqWM), .Width(16)) u_w_m (
    .clk_i, .rst_ni, .write_i(write), .value_o(w_m)
  );
  aqm_register #(.Address(aqm_addr_pkg::LaqLastPlace), .Width(5)) u_last_place (
    .clk_i, .rst_ni, .write_i(write), .value_o(last_place)
  );

  aqm_loss_ring u_ring (
    .clk_i, .rst_ni,
    .restart_i (write.valid && write.address == 8'(aqm_addr_pkg::LaqLastPlace)),
    .last_i    (last_place),
    .tick_i    (tick),
    .arrival_i (arrival),
    .dropped_i (dropped),
    .arrivals_o(arrivals),
    .drops_o   (drops)
  );

  aqm_flag_delay #(.Clocks(RingClocks)) u_counted (.clk_i, .rst_ni, .flag_i(tick), .flag_o(counted));

  // It overflows when drops equal arrivals: l is then 1, or 0 if there were none.
  aqm_divider #(.DividendWidth(19), .DivisorWidth(19), .QuotientWidth(Fraction), .Fraction(Fraction)) u_ratio (
    .clk_i, .rst_ni, .start_i(counted), .dividend_i(drops), .divisor_i(arrivals),
    .done_o(divided), .overflow_o(all_or_none), .quotient_o(quotient)
  );

  aqm_unit_clamp #(.Width(35), .Fraction(Fraction)) u_clamp (.value_i(sum_q), .value_o(probability));

  assign ratio       = all_or_none ? {any_arrival_q, 16'd0} : {1'b0, quotient};
  assign unused_bits = ^{weighted_s2_q[33], weighted_s2_q[14:0]};

  always_ff @(posedge clk_i) begin
    any_arrival_q        <= arrivals != '0;
    error_q              <= 17'(backlog) - 17'(target);
    by_error_q           <= error_q * $signed({1'b0, gamma});
    ratio_s1_q           <= ratio;
    loss_less_ratio_s1_q <= 18'(loss_q) - 18'(ratio);
    weighted_s2_q        <= loss_less_ratio_s1_q * $signed({1'b0, w_m});
    if (!rst_ni) begin
      divided_q <= '0;
      loss_q    <= '0;
      sum_q     <= '0;
    end else begin
      divided_q <= {divided_q[SmoothClocks-1:1], divided};
      // L = l + w_m*(L - l), rounded to nearest. It lies between the two.
      if (divided_q[2]) loss_q <= ratio_s1_q + weighted_s2_q[32:16] + 17'(weighted_s2_q[15]);
      if (divided_q[3]) sum_q <= {by_error_q[33], by_error_q} + 35'(loss_q);
    end
  end

`ifdef AQM_ASSERT
  LossAtMostOne_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    loss_q <= 17'h1_0000);

  TickFindsItAtRest_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    tick |-> !divided && divided_q == '0);
`endif

endmodule
