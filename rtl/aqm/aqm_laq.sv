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

  localparam int LastAddress = 4;

  aqm_pkg::write_t    write;
  logic [15:0]        target, backlog, memory, quotient;
  logic [16:0]        gamma, ratio, ratio_q, loss_q, probability;
  logic [4:0]         last;
  logic [18:0]        arrivals, drops;
  logic signed [16:0] error_q;
  logic signed [17:0] gap_q;
  logic signed [33:0] kept_q, by_error_q;
  logic [34:0]        sum_q;
  logic [2:0]         step_q;  // one-hot, after the division
  logic               tick, arrival, dropped, counted, divided, all_or_none, any_q, unused_kept;

  // 2 clocks for the ring, 18 to divide, 1 for L - l, 1 to multiply and 2 to add.
  aqm_sampled_base #(.LawClocks(24), .DetailWidth(17)) u_base (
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

  aqm_register #(.Address(0), .Width(16)) u_target (.clk_i, .rst_ni, .write_i(write), .value_o(target));
  aqm_register #(.Address(2), .Width(17)) u_gamma (.clk_i, .rst_ni, .write_i(write), .value_o(gamma));
  aqm_register #(.Address(3), .Width(16)) u_memory (.clk_i, .rst_ni, .write_i(write), .value_o(memory));
  aqm_register #(.Address(LastAddress), .Width(5)) u_last (.clk_i, .rst_ni, .write_i(write), .value_o(last));

  aqm_loss_ring u_ring (
    .clk_i, .rst_ni,
    .restart_i (write.valid && write.address == 8'(LastAddress)),
    .last_i    (last),
    .tick_i    (tick),
    .arrival_i (arrival),
    .dropped_i (dropped),
    .arrivals_o(arrivals),
    .drops_o   (drops)
  );

  aqm_flag_delay #(.Clocks(2)) u_counted (.clk_i, .rst_ni, .flag_i(tick), .flag_o(counted));

  // It overflows when drops equal arrivals: l is then 1, or 0 if there were none.
  aqm_divider #(.DividendWidth(19), .DivisorWidth(19), .QuotientWidth(16), .Fraction(16)) u_ratio (
    .clk_i, .rst_ni, .start_i(counted), .dividend_i(drops), .divisor_i(arrivals),
    .done_o(divided), .overflow_o(all_or_none), .quotient_o(quotient)
  );

  aqm_unit_clamp #(.Width(35), .Fraction(16)) u_clamp (.value_i(sum_q), .value_o(probability));

  assign ratio       = all_or_none ? {any_q, 16'd0} : {1'b0, quotient};
  assign unused_kept = ^{kept_q[33], kept_q[14:0]};

  always_ff @(posedge clk_i) begin
    any_q      <= arrivals != '0;
    error_q    <= 17'(backlog) - 17'(target);
    by_error_q <= error_q * $signed({1'b0, gamma});
    ratio_q    <= ratio;
    gap_q      <= 18'(loss_q) - 18'(ratio);
    kept_q     <= gap_q * $signed({1'b0, memory});
    if (!rst_ni) begin
      step_q <= '0;
      loss_q <= '0;
      sum_q  <= '0;
    end else begin
      step_q <= {step_q[1:0], divided};
      // L = l + w_m*(L - l), rounded to nearest. It lies between the two.
      if (step_q[1]) loss_q <= ratio_q + kept_q[32:16] + 17'(kept_q[15]);
      if (step_q[2]) sum_q <= {by_error_q[33], by_error_q} + 35'(loss_q);
    end
  end

endmodule
