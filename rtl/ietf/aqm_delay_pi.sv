// The step of PIE's and PI2's controller, one bit of both gains per clock:
//   step = (alpha*(delay - target) + beta*(delay - previous)) / 2^damping, rounded down.
//
// step_o is valid from 47 clocks after tick_i, and done_o leaves 11 more for applying it.
module aqm_delay_pi (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  aqm_pkg::write_t    write_i,
  input  logic               tick_i,
  input  logic [31:0]        sojourn_i,
  input  logic [3:0]         damping_i,   // at most 11; steady during an update
  output logic [23:0]        target_o,    // microseconds, like the next two
  output logic [23:0]        delay_o,
  output logic [23:0]        previous_o,  // takes delay_o at done_o
  output logic signed [32:0] step_o,      // Q2.31, saturated
  output logic               done_o       // 58 clocks after tick_i
);

  localparam int GainWidth   = 32;
  localparam int MaxDamping  = 11;
  localparam int StepClocks  = GainWidth + MaxDamping + 4;  // 3 to fill the stages, and 1 to saturate
  localparam int ApplyClocks = 11;

  localparam logic [5:0] Rest = 6'(StepClocks + ApplyClocks - 1);  // where bit_q stops

  logic [GainWidth-1:0] alpha, beta;  // per microsecond, in units of 2^-40

  aqm_register #(.Address(aqm_addr_pkg::PieTarget), .Width(24)) u_target (
    .clk_i, .rst_ni, .write_i, .value_o(target_o)
  );
  aqm_register #(.Address(aqm_addr_pkg::PieAlpha), .Width(GainWidth)) u_alpha (
    .clk_i, .rst_ni, .write_i, .value_o(alpha)
  );
  aqm_register #(.Address(aqm_addr_pkg::PieBeta), .Width(GainWidth)) u_beta (
    .clk_i, .rst_ni, .write_i, .value_o(beta)
  );

  aqm_delay_sample u_sample (.clk_i, .rst_ni, .sample_i(tick_i), .sojourn_i, .delay_o);

  logic [5:0]  bit_q;  // of the gains; the stages count from it
  logic        past_gains, alpha_bit_s1_q, beta_bit_s1_q, shifting_q, fits;
  logic [24:0] error_q, change_q;  // two's complement, like the rest
  logic [25:0] term_s2_q, sum_high_q;
  logic [26:0] sum;
  logic [22:0] sum_low_q;
  logic [16:0] excess;

  assign past_gains = bit_q[5];
  assign sum        = {sum_high_q[25], sum_high_q} + {term_s2_q[25], term_s2_q};
  assign excess     = sum_high_q[25:9];
  assign fits       = excess == '0 || excess == '1;

  // After 32 halvings the sum of products is in Q.31. Damping is just more of them.
  always_ff @(posedge clk_i) begin
    error_q        <= 25'(delay_o) - 25'(target_o);
    change_q       <= 25'(delay_o) - 25'(previous_o);
    alpha_bit_s1_q <= !past_gains && alpha[bit_q[4:0]];
    beta_bit_s1_q  <= !past_gains && beta[bit_q[4:0]];
    term_s2_q      <= (alpha_bit_s1_q ? {error_q[24], error_q} : '0)
                    + (beta_bit_s1_q ? {change_q[24], change_q} : '0);
    shifting_q     <= bit_q != '0 && (!past_gains || bit_q[4:0] <= 5'(damping_i));

    if (tick_i) sum_high_q <= '0;
    else if (shifting_q) {sum_high_q, sum_low_q} <= {sum, sum_low_q[22:1]};

    step_o <= fits ? {sum_high_q[9:0], sum_low_q} : {excess[16], {32{!excess[16]}}};
  end

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      bit_q      <= Rest;
      done_o     <= 1'b0;
      previous_o <= '0;
    end else begin
      if (tick_i) bit_q <= '0;
      else if (bit_q != Rest) bit_q <= bit_q + 6'd1;
      done_o <= bit_q == Rest - 6'd1;
      if (done_o) previous_o <= delay_o;
    end
  end

`ifdef AQM_ASSERT
  initial begin
    AddressesShared_A: assert (aqm_addr_pkg::Dualpi2Target == aqm_addr_pkg::PieTarget
                            && aqm_addr_pkg::Dualpi2Alpha == aqm_addr_pkg::PieAlpha
                            && aqm_addr_pkg::Dualpi2Beta == aqm_addr_pkg::PieBeta);
  end

  TickFindsItAtRest_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    tick_i |-> bit_q == Rest);

  DampingLegal_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    damping_i <= 4'(MaxDamping));

  SumIsReadyInTime_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    bit_q != Rest && bit_q >= 6'(StepClocks - 2) |-> !shifting_q);
`endif

endmodule
