// The gentle curve from a position x on one of its pieces: knee*x on the lower, and
// knee + (1 - knee)*x on the upper.
module aqm_knee (
  input  logic        clk_i,
  input  logic        upper_i,       // one clock before position_i
  input  logic [16:0] knee_i,        // Q1.16; one clock before position_i
  input  logic [16:0] position_i,    // Q1.16, at most 1
  output logic [16:0] probability_o  // Q1.16; two clocks after position_i
);

  logic [16:0] slope_d, base_d, slope_s0_q, base_s0_q, base_s1_q;

  // A knee above 1 wraps the slope, but then the base alone saturates the line.
  assign slope_d = upper_i ? aqm_red_pkg::Certain - knee_i : knee_i;
  assign base_d  = upper_i ? knee_i : 17'd0;

  always_ff @(posedge clk_i) begin
    slope_s0_q <= slope_d;
    base_s0_q  <= base_d;
    base_s1_q  <= base_s0_q;
  end

  aqm_line u_line (.clk_i, .position_i, .slope_i(slope_s0_q), .base_i(base_s1_q), .probability_o);

`ifdef AQM_ASSERT
  PiecesEndAtKneeAndOne_A: assert property (@(posedge clk_i)
    17'(base_d + slope_d) == (upper_i ? aqm_red_pkg::Certain : knee_i));
`endif

endmodule
