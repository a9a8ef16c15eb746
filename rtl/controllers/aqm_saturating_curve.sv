// REM's exponential: p = 1 - 2^-x, within 4e-5.
//
// With x = n + f, a polynomial of degree 4 gives 2^-f, by Horner's rule on one multiplier, and a
// shift divides by 2^n. probability_o is ready 11 clocks after start_i, and is zero after reset.
module aqm_saturating_curve (
  input  logic        clk_i,
  input  logic        rst_ni,
  input  logic        start_i,
  input  logic [21:0] x_i,           // Q5.17; must hold from the clock after start_i
  output logic [16:0] probability_o  // Q1.16
);

  // 2^-f = 1 - f*(C1 - f*(C2 - f*(C3 - f*C4))), all Q1.17. The fit is exact at f = 0, 0.19, 0.46,
  // 0.76 and 0.97.
  localparam logic [17:0] C0 = 18'd131072, C1 = 18'd90844, C2 = 18'd31402, C3 = 18'd7005, C4 = 18'd911;

  localparam int Degree = 4;
  localparam int Steps  = 2 * Degree + 2;  // the last two shift, and subtract from 1

  logic [Steps-1:0] step_q;  // one-hot: even steps multiply, odd ones subtract

  logic [33:0] product_q;
  logic [17:0] coefficient, partial_q;
  logic [16:0] power_q;
  logic        unused_low;

  assign coefficient = step_q[1] ? C3 : step_q[3] ? C2 : step_q[5] ? C1 : C0;
  assign unused_low  = ^product_q[16:0];

  always_ff @(posedge clk_i) begin
    product_q <= x_i[16:0] * partial_q[16:0];
    power_q   <= partial_q[17:1] >> x_i[21:17];
    // An even step's subtraction uses a stale product, but the next step does not read it.
    partial_q <= start_i ? C4 : coefficient - 18'(product_q[33:17]);
    if (!rst_ni) begin
      step_q        <= '0;
      probability_o <= '0;
    end else begin
      step_q <= {step_q[Steps-2:0], start_i};
      if (step_q[Steps-1]) probability_o <= 17'h10000 - power_q;
    end
  end

`ifdef AQM_ASSERT
  OneStepAtATime_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    $onehot0(step_q));

  ProbabilityAtMostOne_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    probability_o <= 17'h1_0000);
`endif

endmodule
