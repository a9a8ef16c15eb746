// The PI controller: at each tick, p += b*(q - q_prev) + (a - b)*(q - target), kept in [0, 1].
module aqm_pi (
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
  localparam int SumClocks      = 2;
  localparam int LawClocks      = MultiplyClocks + SumClocks + 1;

  // The stages count from the products.
  aqm_pkg::write_t       write;
  logic [15:0]           target, backlog, previous_q;
  logic [ErrorWidth-1:0] change_q, error_q;               // signed packets
  logic [35:0]           proportional, integral;          // Q0.40, below 1/16
  logic [53:0]           by_change, by_error, step_s1_q;  // signed Q14.40; each product is below 2^12
  logic [54:0]           sum_s2_q;                        // signed Q15.40
  logic [40:0]           clamped, probability_q;          // Q1.40
  logic                  marking, tick, multiplied, summed;
  logic                  unused_arrival, unused_dropped, unused_done;

  aqm_sampled_base #(.LawClocks(LawClocks)) u_base (
    .*,
    .write_o      (write),
    .backlog_o    (backlog),
    .tick_o       (tick),
    .arrival_o    (unused_arrival),
    .dropped_o    (unused_dropped),
    .marking_i    (marking),
    .probability_i(probability_q[40:24]),
    .detail_i     (probability_q[31:0])
  );

  aqm_register #(.Address(aqm_addr_pkg::PiTarget), .Width(16)) u_target (
    .clk_i, .rst_ni, .write_i(write), .value_o(target)
  );
  aqm_register #(.Address(aqm_addr_pkg::PiEcn), .Width(1)) u_ecn (
    .clk_i, .rst_ni, .write_i(write), .value_o(marking)
  );
  aqm_register #(.Address(aqm_addr_pkg::PiProportional), .Width(36)) u_proportional (
    .clk_i, .rst_ni, .write_i(write), .value_o(proportional)
  );
  aqm_register #(.Address(aqm_addr_pkg::PiIntegral), .Width(36)) u_integral (
    .clk_i, .rst_ni, .write_i(write), .value_o(integral)
  );

  aqm_multiplier #(.WidthA(37), .WidthB(ErrorWidth)) u_by_change (
    .clk_i, .rst_ni, .start_i(tick), .a_i({1'b0, proportional}), .b_i(change_q), .addend_i(37'd0),
    .done_o(multiplied), .product_o(by_change)
  );
  aqm_multiplier #(.WidthA(37), .WidthB(ErrorWidth)) u_by_error (
    .clk_i, .rst_ni, .start_i(tick), .a_i({1'b0, integral}), .b_i(error_q), .addend_i(37'd0),
    .done_o(unused_done), .product_o(by_error)
  );

  aqm_flag_delay #(.Clocks(SumClocks)) u_summed (.clk_i, .rst_ni, .flag_i(multiplied), .flag_o(summed));
  aqm_unit_clamp #(.Width(55), .Fraction(40)) u_clamp (.value_i(sum_s2_q), .value_o(clamped));

  always_ff @(posedge clk_i) begin
    change_q  <= 17'(backlog) - 17'(previous_q);
    error_q   <= 17'(backlog) - 17'(target);
    step_s1_q <= by_change + by_error;
    sum_s2_q  <= {step_s1_q[53], step_s1_q} + 55'(probability_q);
    if (!rst_ni) begin
      previous_q    <= '0;
      probability_q <= '0;
    end else if (summed) begin
      previous_q    <= backlog;
      probability_q <= clamped;
    end
  end

`ifdef AQM_ASSERT
  ProbabilityAtMostOne_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    probability_q <= 41'd1 << 40);

  ProductsEndTogether_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    multiplied == unused_done);
`endif

endmodule
