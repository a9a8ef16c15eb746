// A serial signed multiplier, one bit of b_i a clock: product = a*b + addend, with every bit kept.
//
// done_o is high for one clock, WidthB + 1 clocks after start_i. The product then holds until the
// next start.
module aqm_multiplier #(
  parameter int WidthA = 16,
  parameter int WidthB = 16   // 3 or more
) (
  input  logic                     clk_i,
  input  logic                     rst_ni,
  input  logic                     start_i,
  input  logic [WidthA-1:0]        a_i,       // must hold from the clock after start_i until done_o
  input  logic [WidthB-1:0]        b_i,       // read with start_i
  input  logic [WidthA-1:0]        addend_i,  // read with start_i; half a unit rounds the product
  output logic                     done_o,
  output logic [WidthA+WidthB-1:0] product_o
);

  logic [WidthA-1:0] high_q;
  logic [WidthB-1:0] low_q;  // the product's bits come in as those of b go out
  logic [WidthA:0]   partial_product;
  logic              busy, last;

  aqm_steps #(.Steps(WidthB)) u_steps (
    .clk_i, .rst_ni, .start_i, .busy_o(busy), .last_o(last), .done_o
  );

  // The sign bit of b has a negative weight, so the last step subtracts.
  assign partial_product = (low_q[0] ? {a_i[WidthA-1], a_i} : '0) ^ {(WidthA + 1){last}};

  always_ff @(posedge clk_i) begin
    if (start_i) begin
      high_q <= addend_i;
      low_q  <= b_i;
    end else if (busy) begin
      {high_q, low_q[WidthB-1]} <= {high_q[WidthA-1], high_q} + partial_product +
                                   (WidthA + 1)'(last);
      low_q[WidthB-2:0]         <= low_q[WidthB-1:1];
    end
  end

  assign product_o = {high_q, low_q};

`ifdef AQM_ASSERT
  initial begin
    WidthALegal_A: assert (WidthA >= 1);
    WidthBLegal_A: assert (WidthB >= 3);
  end

  ProductHolds_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    !start_i && !busy |=> $stable(product_o));
`endif

endmodule
