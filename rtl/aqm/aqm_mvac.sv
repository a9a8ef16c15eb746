// Minimum variance adaptive control. Each tick takes y = q/s, with the regressor phi = (-y1, p1, e1) of
// the previous tick and the estimates theta = (a, b, c), through five rounds on three multipliers:
//
//   Predict   miss = phi.theta - y
//   Norm      k    = -g*miss/(eps0 + phi.phi)
//   Learn     theta += k*phi, clamped
//   Residual  e1   = y - phi.theta
//   Law       p1   = (-a*y + c*(y - r) - r)/-b, kept in [0, 1]
module aqm_mvac (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o
);

  // Each is a bit of round_q.
  typedef enum logic [2:0] {Predict, Norm, Learn, Residual, Law} round_e;

  localparam int Rounds         = 5;
  localparam int MultiplyClocks = 24 + 1;  // for the bits of phi
  localparam int SumClocks      = 2;
  localparam int RoundClocks    = 1 + MultiplyClocks + SumClocks;
  localparam int GainClocks     = 31;      // aqm_mvac_gain
  localparam int DivideClocks   = 20 + 2;  // for the bits of p1
  localparam int LawClocks      = Rounds * RoundClocks + GainClocks + DivideClocks + 1;

  localparam int One = 1 << 20, Tenth = 104858, NineTenths = 943718;

  aqm_pkg::write_t write;
  logic [15:0]     backlog;
  logic [3:0]      shift;
  logic [16:0]     step;                            // Q1.16
  logic [31:0]     scaled_q;                        // Q16.16
  logic [18:0]     r, y_q;                          // Q3.16, which is exact
  logic [19:0]     minus_y_q, minus_y1_q, error_q;  // signed Q4.16
  logic [19:0]     quotient;                        // Q0.20
  logic [20:0]     p1_q;                            // Q1.20
  logic [23:0]     eps0, minus_b_q;                 // Q4.20
  logic [23:0]     a, b, c, e1_q;                   // signed Q4.20
  logic [26:0]     residual;                        // signed Q7.20
  logic [28:0]     by_a, by_b, by_c;                // signed Q9.20
  logic [28:0]     offset_q, ab_s1_q, c_s1_q, total_s2_q;  // stages count from the products
  logic [29:0]     gain;
  logic            marking, tick, start_q, multiplied, summed, advance, has_gain, divided, one_or_more;
  logic [1:0]      unused_done;
  logic            unused_arrival, unused_dropped, residual_fits;

  logic [Rounds-1:0] round_q;  // one-hot

  aqm_sampled_base #(.LawClocks(LawClocks)) u_base (
    .*,
    .write_o      (write),
    .backlog_o    (backlog),
    .tick_o       (tick),
    .arrival_o    (unused_arrival),
    .dropped_o    (unused_dropped),
    .marking_i    (marking),
    .probability_i(p1_q[20:4]),
    .detail_i     (32'(a) ^ {b, 8'd0} ^ {c[15:0], 8'd0, c[23:16]} ^ {p1_q[3:0], e1_q, 4'd0})
  );

  aqm_register #(.Address(aqm_addr_pkg::MvacR), .Width(19)) u_r (
    .clk_i, .rst_ni, .write_i(write), .value_o(r)
  );
  aqm_register #(.Address(aqm_addr_pkg::MvacEcn), .Width(1)) u_ecn (
    .clk_i, .rst_ni, .write_i(write), .value_o(marking)
  );
  aqm_register #(.Address(aqm_addr_pkg::MvacSShift), .Width(4)) u_s_shift (
    .clk_i, .rst_ni, .write_i(write), .value_o(shift)
  );
  aqm_register #(.Address(aqm_addr_pkg::MvacG), .Width(17)) u_g (
    .clk_i, .rst_ni, .write_i(write), .value_o(step)
  );
  aqm_register #(.Address(aqm_addr_pkg::MvacEps0), .Width(24)) u_eps0 (
    .clk_i, .rst_ni, .write_i(write), .value_o(eps0)
  );

  aqm_mvac_lane #(.Initial(Tenth), .Low(-2 * One), .High(2 * One)) u_a (
    .clk_i, .rst_ni, .start_i(start_q), .square_i(round_q[Norm]), .learn_i(round_q[Learn]), .gain_i(gain),
    .phi_i({minus_y1_q, 4'd0}), .done_o(multiplied), .term_o(by_a), .theta_o(a)
  );
  aqm_mvac_lane #(.Initial(-One / 16), .Low(-8 * One), .High(-One / 16)) u_b (
    .clk_i, .rst_ni, .start_i(start_q), .square_i(round_q[Norm]), .learn_i(round_q[Learn]), .gain_i(gain),
    .phi_i(round_q[Law] ? 24'd0 : 24'(p1_q)), .done_o(unused_done[0]), .term_o(by_b), .theta_o(b)
  );
  aqm_mvac_lane #(.Initial(Tenth), .Low(-NineTenths), .High(NineTenths)) u_c (
    .clk_i, .rst_ni, .start_i(start_q), .square_i(round_q[Norm]), .learn_i(round_q[Learn]), .gain_i(gain),
    .phi_i(round_q[Law] ? {error_q, 4'd0} : e1_q), .done_o(unused_done[1]), .term_o(by_c), .theta_o(c)
  );

  aqm_flag_delay #(.Clocks(SumClocks)) u_summed (.clk_i, .rst_ni, .flag_i(multiplied), .flag_o(summed));

  aqm_mvac_gain u_gain (
    .clk_i, .rst_ni,
    .step_i  (step),
    .scale_i (summed && round_q[Predict]),
    .miss_i  (total_s2_q[26:0]),
    .divide_i(summed && round_q[Norm]),
    .norm_i  (total_s2_q[27:0]),
    .done_o  (has_gain),
    .gain_o  (gain)
  );

  // The clamp on b keeps this divisor at 1/16 or more. The dividend is below 32.
  aqm_divider #(.DividendWidth(25), .DivisorWidth(25), .QuotientWidth(20), .Fraction(20)) u_law (
    .clk_i, .rst_ni, .start_i(summed && round_q[Law]), .dividend_i(total_s2_q[24:0]), .divisor_i({1'b0, minus_b_q}),
    .done_o(divided), .overflow_o(one_or_more), .quotient_o(quotient)
  );

  assign advance       = has_gain || (summed && !round_q[Norm] && !round_q[Law]);
  assign residual      = -total_s2_q[26:0];
  assign residual_fits = residual[26:23] == {4{residual[26]}};

  always_ff @(posedge clk_i) begin
    if (tick) scaled_q <= {backlog, 16'd0} >> shift;
    y_q       <= scaled_q[31:19] != '0 ? '1 : scaled_q[18:0];
    minus_y_q <= -{1'b0, y_q};
    error_q   <= 20'(y_q) - 20'(r);
    minus_b_q <= -b;

    if (round_q[Norm]) offset_q <= 29'(eps0);
    else offset_q <= {6'd0, round_q[Law] ? r : y_q, 4'd0} ^ '1;
    ab_s1_q    <= by_a + by_b;
    // A complement and a carry make the offset -r or -y.
    c_s1_q     <= by_c + offset_q + {28'd0, !round_q[Norm]};
    total_s2_q <= ab_s1_q + c_s1_q;

    if (tick) round_q <= 5'd1;
    else if (advance) round_q <= round_q << 1;

    if (!rst_ni) begin
      start_q    <= 1'b0;
      minus_y1_q <= '0;
      p1_q       <= '0;
      e1_q       <= '0;
    end else begin
      start_q <= tick || advance;
      if (summed && round_q[Residual]) begin
        minus_y1_q <= minus_y_q;
        e1_q       <= residual_fits ? residual[23:0] : {residual[26], {23{!residual[26]}}};
      end
      if (divided) p1_q <= total_s2_q[28] ? '0 : one_or_more ? 21'(One) : 21'(quotient);
    end
  end

`ifdef AQM_ASSERT
  OneRoundAtATime_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    start_q || summed |-> $onehot(round_q));

  ProbabilityAtMostOne_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    p1_q <= 21'(One));

  LawDividendFits_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    summed && round_q[Law] |-> total_s2_q[28] || total_s2_q[27:25] == '0);
`endif

endmodule
