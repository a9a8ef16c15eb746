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

  aqm_register #(.Address(0), .Width(25)) u_up (.clk_i, .rst_ni, .write_i, .value_o(up));
  aqm_register #(.Address(1), .Width(25)) u_down (.clk_i, .rst_ni, .write_i, .value_o(down));
  aqm_register #(.Address(2), .Width(30)) u_hold (.clk_i, .rst_ni, .write_i, .value_o(hold));

  // The hold runs from from_q to until_q, whose bit 32 says that the clock wraps on the way. Two
  // comparisons side by side are quicker than now - from <= hold, which has two in series.
  logic [31:0] now_q, from_q;
  logic [32:0] end_q, until_q;
  logic [26:0] change_q, sum;
  logic        asked_q, moves_q, begun, not_ended, moves;

  assign begun     = now_q >= from_q;
  assign not_ended = now_q <= until_q[31:0];
  assign moves     = asked_q && !(until_q[32] ? begun || not_ended : begun && not_ended);
  assign sum       = 27'(probability_o) + change_q;

  always_ff @(posedge clk_i) begin
    now_q    <= now_i;
    end_q    <= 33'(now_i) + 33'(hold);
    change_q <= up_i ? 27'(up) : 27'd0 - 27'(down);
    if (!rst_ni) begin
      {asked_q, moves_q, from_q, until_q, probability_o} <= '0;
    end else begin
      {asked_q, moves_q} <= {step_i, moves};
      if (moves) {from_q, until_q} <= {now_q, end_q};
      if (moves_q) probability_o <= sum[26] ? 25'd0 : sum[25:24] != '0 ? 25'h1000000 : sum[24:0];
    end
  end

endmodule
