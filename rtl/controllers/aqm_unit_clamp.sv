// Clamps a signed number to [0, 1].
module aqm_unit_clamp #(
  parameter int Width    = 18,
  parameter int Fraction = 16   // at most Width - 2
) (
  input  logic [Width-1:0]  value_i,
  output logic [Fraction:0] value_o
);

  logic negative, whole;

  assign negative = value_i[Width-1];
  assign whole    = value_i[Width-2:Fraction] != '0;
  assign value_o  = negative ? '0 : whole ? {1'b1, Fraction'(0)} : {1'b0, value_i[Fraction-1:0]};

endmodule
