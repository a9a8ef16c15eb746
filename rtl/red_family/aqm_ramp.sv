// One straight piece of a drop curve: p = base + rise*offset/span, at most 1. Three clocks.
//
// The host shifts the span up until it fills 32 bits and stores the slope for that, so there is no
// divider and the precision is the same for any span.
module aqm_ramp (
  input  logic        clk_i,
  input  logic [31:0] offset_i,      // Q16.16, from the foot of the ramp
  input  logic [4:0]  scale_i,       // leading zeros of the span
  input  logic [16:0] slope_i,       // Q2.15; one clock after offset_i
  input  logic [16:0] base_i,        // Q1.16; two clocks after offset_i
  output logic [16:0] probability_o  // Q1.16
);

  logic [15:0] position, position_s1_q, unused_fine;

  assign {position, unused_fine} = offset_i << scale_i;

  always_ff @(posedge clk_i) position_s1_q <= position;

  aqm_line #(.Point(15)) u_line (
    .clk_i, .position_i({1'b0, position_s1_q}), .slope_i, .base_i, .probability_o
  );

`ifdef AQM_ASSERT
  // Bit n: the offset was zero n + 1 clocks ago. The pipeline has no reset, so this starts empty.
  logic [2:0] at_foot_q;

  initial at_foot_q = '0;
  always @(posedge clk_i) at_foot_q <= {at_foot_q[1:0], offset_i == '0};

  StartsAtBase_A: assert property (@(posedge clk_i)
    at_foot_q[2] && !probability_o[16] |-> probability_o == $past(base_i));
`endif

endmodule
