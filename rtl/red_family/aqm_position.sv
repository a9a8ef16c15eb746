// offset/span, rounded down, for a span that may change on every clock. Sixteen clocks.
//
// A non-restoring divider: each stage doubles the remainder, and subtracts or adds the span.
// The result has a meaning only if the offset is below the span, which rules out a span of zero.
module aqm_position (
  input  logic        clk_i,
  input  logic [31:0] offset_i,
  input  logic [31:0] span_i,
  output logic [15:0] position_o  // Q0.16
);

  localparam int Last = aqm_red_pkg::PositionLatency - 1;

  for (genvar i = 0; i <= Last; i++) begin : gen_stage
    logic [32:0] remainder, remainder_d, remainder_q;  // signed, from -span up to span
    logic [31:0] span, span_q;
    logic [14:0] quotient, quotient_q;
    logic        subtract;

    if (i == 0) begin : gen_first
      assign remainder = 33'(offset_i);
      assign span      = span_i;
      assign quotient  = '0;
    end else begin : gen_later
      assign remainder = gen_stage[i-1].remainder_q;
      assign span      = gen_stage[i-1].span_q;
      assign quotient  = gen_stage[i-1].quotient_q;
    end

    // The doubled remainder has room for the carry that completes the negation.
    assign subtract    = !remainder[32];
    assign remainder_d = {remainder[31:0], subtract} + (33'(span) ^ {33{subtract}});

    always_ff @(posedge clk_i) begin
      remainder_q <= remainder_d;
      span_q      <= span;
      quotient_q  <= 15'({quotient, subtract});
    end
  end

  logic unused_last;

  assign position_o  = {gen_stage[Last].quotient_q, !gen_stage[Last].remainder_q[32]};
  assign unused_last = ^{gen_stage[Last].remainder_q[31:0], gen_stage[Last].span_q};

`ifdef AQM_ASSERT
  function automatic logic within_span(input logic [32:0] remainder, input logic [31:0] span);
    return (remainder[32] ? ~remainder[31:0] : remainder[31:0]) < span;
  endfunction

  // Every stage is the same, so one stands for all.
  StepStaysWithinSpan_A: assert property (@(posedge clk_i)
    within_span(gen_stage[Last].remainder, gen_stage[Last].span) |->
    within_span(gen_stage[Last].remainder_d, gen_stage[Last].span));
`endif

endmodule
