// Clamps a signed number to [0, 1].
module aqm_unit_clamp #(
  parameter int Width    = 18,
  parameter int Fraction = 16   // at most Width - 2
) (
  input  logic [Width-1:0]  value_i,
  output logic [Fraction:0] value_o
);

  logic negative, one_or_more;

  assign negative    = value_i[Width-1];
  assign one_or_more = value_i[Width-2:Fraction] != '0;
  assign value_o     = negative ? '0 : one_or_more ? {1'b1, Fraction'(0)} : {1'b0, value_i[Fraction-1:0]};

`ifdef AQM_ASSERT
  initial begin
    FractionLegal_A: assert (Fraction >= 1 && Fraction <= Width - 2);
  end
`endif

endmodule
