// Says whether a queue has had an event since reset, which stands in for clearing the block RAMs.
//
// The bits form a square in distributed RAM. A row counts only while its flip-flop is set, so one
// clock of reset clears them all.
module aqm_fq_seen #(
  parameter int QueueWidth = 10
) (
  input  logic                  clk_i,
  input  logic                  rst_ni,
  input  logic                  event_i,  // never on two clocks running
  input  logic [QueueWidth-1:0] queue_i,
  output logic                  seen_o    // one clock after event_i: the queue had an earlier one
);

  localparam int SideWidth = (QueueWidth + 1) / 2;
  localparam int Side      = 2 ** SideWidth;

  (* ram_style = "distributed" *) logic [Side-1:0] rows_q[Side];

  logic [Side-1:0]      row_valid_q, bits_s1_q;
  logic [SideWidth-1:0] row, column, row_s1_q, column_s1_q;
  logic                 event_s1_q;

  assign {row, column} = (2 * SideWidth)'(queue_i);
  assign seen_o        = bits_s1_q[column_s1_q];

  always_ff @(posedge clk_i) begin
    bits_s1_q   <= row_valid_q[row] ? rows_q[row] : '0;
    row_s1_q    <= row;
    column_s1_q <= column;
    if (event_s1_q) rows_q[row_s1_q] <= bits_s1_q | Side'(1) << column_s1_q;
    if (!rst_ni) begin
      event_s1_q  <= 1'b0;
      row_valid_q <= '0;
    end else begin
      event_s1_q  <= event_i;
      row_valid_q <= row_valid_q | Side'(event_s1_q) << row_s1_q;
    end
  end

`ifdef AQM_ASSERT
  EventsLieApart_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    event_i |-> !event_s1_q);
`endif

endmodule
