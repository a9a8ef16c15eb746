// offset/span, rounded down, for a span that may change on every clock. Sixteen clocks.
//
// A non-restoring divider: each stage doubles the rest, and takes the span off or puts it back.
// The result has a meaning only if the offset is below the span, which rules out a span of zero.
module aqm_position (
  input  logic        clk_i,
  input  logic [31:0] offset_i,
  input  logic [31:0] span_i,
  output logic [15:0] position_o  // Q0.16
);

  for (genvar i = 0; i < 16; i++) begin : gen_stage
    logic [32:0] rest, rest_q;  // signed, from -span up to span
    logic [31:0] span, span_q;
    logic [14:0] bits, bits_q;
    logic        fitted;

    if (i == 0) begin : gen_first
      assign rest = 33'(offset_i);
      assign span = span_i;
      assign bits = '0;
    end else begin : gen_later
      assign rest = gen_stage[i-1].rest_q;
      assign span = gen_stage[i-1].span_q;
      assign bits = gen_stage[i-1].bits_q;
    end

    assign fitted = !rest[32];

    // The doubled rest has room for the carry that completes the negation.
    always_ff @(posedge clk_i) begin
      rest_q <= {rest[31:0], fitted} + (33'(span) ^ {33{fitted}});
      span_q <= span;
      bits_q <= 15'({bits, fitted});
    end
  end

  logic unused_last;

  assign position_o  = {gen_stage[15].bits_q, !gen_stage[15].rest_q[32]};
  assign unused_last = ^{gen_stage[15].rest_q[31:0], gen_stage[15].span_q};

endmodule
