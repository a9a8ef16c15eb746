// A probability that moves in fixed steps, at most once in a hold time. Three clocks.
module aqm_stepper (
  input  logic            clk_i,
  input  logic            rst_ni,
  input  aqm_pkg::write_t write_i,
  input  logic [31:0]     now_i,
  input  logic            step_i,
  input  logic            up_i,          // the direction; one clock after step_i
  output logic [24:0]     probability_o  // Q1.24
);

  logic [24:0] up, down;
  logic [29:0] hold;

  aqm_register #(.Address(aqm_addr_pkg::BlueUp), .Width(25)) u_up (
    .clk_i, .rst_ni, .write_i, .value_o(up)
  );
  aqm_register #(.Address(aqm_addr_pkg::BlueDown), .Width(25)) u_down (
    .clk_i, .rst_ni, .write_i, .value_o(down)
  );
  aqm_register #(.Address(aqm_addr_pkg::BlueHold), .Width(30)) u_hold (
    .clk_i, .rst_ni, .write_i, .value_o(hold)
  );

  localparam logic [24:0] One = 25'h100_0000;

  // Two comparisons side by side are quicker than now - start <= hold, which has two in series.
  logic [31:0] now_s1_q, hold_start_q;
  logic [32:0] end_s1_q, hold_end_q;
  logic [26:0] change_s2_q, sum;
  logic        step_s1_q, moves_s2_q, wraps, begun, not_ended, holding, moves, negative, one_or_more;

  assign wraps     = hold_end_q[32];  // the time wraps during the hold
  assign begun     = now_s1_q >= hold_start_q;
  assign not_ended = now_s1_q <= hold_end_q[31:0];
  assign holding   = wraps ? begun || not_ended : begun && not_ended;
  assign moves     = step_s1_q && !holding;

  assign sum         = 27'(probability_o) + change_s2_q;
  assign negative    = sum[26];
  assign one_or_more = sum[25:24] != '0;

  always_ff @(posedge clk_i) begin
    now_s1_q    <= now_i;
    end_s1_q    <= 33'(now_i) + 33'(hold);
    change_s2_q <= up_i ? 27'(up) : 27'd0 - 27'(down);
    if (!rst_ni) begin
      {step_s1_q, moves_s2_q, hold_start_q, hold_end_q, probability_o} <= '0;
    end else begin
      {step_s1_q, moves_s2_q} <= {step_i, moves};
      if (moves) {hold_start_q, hold_end_q} <= {now_s1_q, end_s1_q};
      if (moves_s2_q) probability_o <= negative ? 25'd0 : one_or_more ? One : sum[24:0];
    end
  end

`ifdef AQM_ASSERT
  initial begin
    AddressesShared_A: assert (aqm_addr_pkg::NewqueUp == aqm_addr_pkg::BlueUp
                            && aqm_addr_pkg::NewqueDown == aqm_addr_pkg::BlueDown
                            && aqm_addr_pkg::NewqueHold == aqm_addr_pkg::BlueHold);
  end

  ProbabilityAtMostOne_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    probability_o <= One);

  HoldingIsTheDifference_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    holding == (now_s1_q - hold_start_q <= hold_end_q[31:0] - hold_start_q));
`endif

endmodule
