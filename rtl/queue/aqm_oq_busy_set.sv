// A bit for each queue that holds a frame, and the search for the lowest such queue.
//
// The bits lie in rows of a small RAM. A row counts only while its bit of row_used_q is set, so one
// clock of reset empties the set.
module aqm_oq_busy_set #(
  parameter int QueueWidth = 10  // 2 or more
) (
  input  logic                  clk_i,
  input  logic                  rst_ni,
  input  logic [QueueWidth-1:0] queue_i,
  output logic                  busy_o,
  input  logic                  set_i,
  input  logic                  clear_i,

  // These three tell of the clock before.
  input  logic [QueueWidth-1:0] wanted_i,
  output logic                  wanted_busy_o,
  output logic                  any_o,
  output logic [QueueWidth-1:0] lowest_o
);

  localparam int ColumnWidth = QueueWidth / 2;
  localparam int RowWidth    = QueueWidth - ColumnWidth;
  localparam int Columns     = 2 ** ColumnWidth;
  localparam int Rows        = 2 ** RowWidth;

  // As a tree, so that its depth grows with the logarithm of the bits.
  function automatic logic [RowWidth-1:0] lowest_bit(input logic [Rows-1:0] bits);
    logic [Rows-1:0]          any;
    logic [Rows*RowWidth-1:0] places;
    any    = bits;
    places = '0;
    for (int level = 0; level < RowWidth; level++) begin
      for (int i = 0; i < Rows >> (level + 1); i++) begin
        places[RowWidth*i+:RowWidth] = any[2*i] ? places[RowWidth*2*i+:RowWidth]
                                                : places[RowWidth*(2*i+1)+:RowWidth] | RowWidth'(1 << level);
        any[i] = any[2*i] || any[2*i+1];
      end
    end
    lowest_bit = places[RowWidth-1:0];
  endfunction

  (* ram_style = "distributed" *) logic [Columns-1:0] rows_q[Rows];

  logic [Rows-1:0]        row_used_q, own_row;
  logic [RowWidth-1:0]    row, wanted_row, lowest_row, lowest_row_s1_q;
  logic [ColumnWidth-1:0] column, wanted_column, lowest_column;
  logic [Columns-1:0]     own_bit, bits, others, wanted_bits, lowest_bits_s1_q;

  assign {row, column}               = queue_i;
  assign {wanted_row, wanted_column} = wanted_i;

  assign own_row       = Rows'(1) << row;
  assign own_bit       = Columns'(1) << column;
  assign bits          = row_used_q[row] ? rows_q[row] : '0;
  assign others        = bits & ~own_bit;
  assign busy_o        = bits[column];
  assign wanted_bits   = rows_q[wanted_row];
  assign lowest_row    = lowest_bit(row_used_q);
  assign lowest_column = ColumnWidth'(lowest_bit(Rows'(lowest_bits_s1_q)));
  assign lowest_o      = {lowest_row_s1_q, lowest_column};

  always_ff @(posedge clk_i) begin
    if (set_i || clear_i) rows_q[row] <= set_i ? others | own_bit : others;
    if (!rst_ni) row_used_q <= '0;
    else if (set_i) row_used_q <= row_used_q | own_row;
    else if (clear_i && others == '0) row_used_q <= row_used_q & ~own_row;

    wanted_busy_o    <= row_used_q[wanted_row] && wanted_bits[wanted_column];
    any_o            <= row_used_q != '0;
    lowest_row_s1_q  <= lowest_row;
    lowest_bits_s1_q <= rows_q[lowest_row];
  end

`ifdef AQM_ASSERT
  initial begin
    QueueWidthLegal_A: assert (QueueWidth >= 2);
  end

  ClearsOnlyABusyQueue_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    clear_i |-> busy_o && !set_i);
  UsedRowHoldsABit_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    row_used_q[row] |-> bits != '0);
`endif

endmodule
