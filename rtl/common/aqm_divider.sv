// A serial unsigned divider, one bit a clock: quotient = floor(dividend*2^Fraction/divisor).
//
// done_o is high for one clock, QuotientWidth + 2 clocks after start_i. The result then holds until
// the next start. A quotient that does not fit is meaningless and raises overflow_o, as does a
// divisor of zero.
module aqm_divider #(
  parameter int DividendWidth = 16,  // at most DivisorWidth + QuotientWidth - Fraction
  parameter int DivisorWidth  = 16,
  parameter int QuotientWidth = 16,  // 2 or more
  parameter int Fraction      = 0    // the quotient's bits after the point
) (
  input  logic                     clk_i,
  input  logic                     rst_ni,
  input  logic                     start_i,
  input  logic [DividendWidth-1:0] dividend_i,  // read with start_i
  input  logic [DivisorWidth-1:0]  divisor_i,   // hold from the clock after start_i until done_o
  output logic                     done_o,
  output logic                     overflow_o,
  output logic [QuotientWidth-1:0] quotient_o
);

  localparam int Width = DivisorWidth + QuotientWidth;

  logic [Width-1:0]        scaled;
  logic [DivisorWidth:0]   remainder_q;
  logic [QuotientWidth:0]  bits_q;  // the quotient's bits come in as those of the dividend go out
  logic [DivisorWidth-1:0] difference;
  logic                    borrow, busy, unused_last;

  // The first step tries the divisor one place too high, which finds an overflow.
  aqm_steps #(.Steps(QuotientWidth + 1)) u_steps (
    .clk_i, .rst_ni, .start_i, .busy_o(busy), .last_o(unused_last), .done_o
  );

  assign scaled = Width'(dividend_i) << Fraction;

  // The remainder is below twice the divisor, so the difference needs no further bit for its sign.
  assign {borrow, difference} = remainder_q - {1'b0, divisor_i};

  always_ff @(posedge clk_i) begin
    if (start_i) begin
      remainder_q <= {1'b0, scaled[Width-1:QuotientWidth]};
      bits_q      <= {scaled[QuotientWidth-1:0], 1'b0};
    end else if (busy) begin
      remainder_q <= {borrow ? remainder_q[DivisorWidth-1:0] : difference, bits_q[QuotientWidth]};
      bits_q      <= {bits_q[QuotientWidth-1:0], !borrow};
    end
  end

  assign {overflow_o, quotient_o} = bits_q;

`ifdef AQM_ASSERT
  initial begin
    QuotientWidthLegal_A: assert (QuotientWidth >= 2);
    DividendFits_A: assert (Fraction >= 0 && DividendWidth + Fraction <= Width);
  end

  QuotientHolds_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    !start_i && !busy |=> $stable(bits_q));
`endif

endmodule
