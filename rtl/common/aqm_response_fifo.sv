// Holds responses while the consumer stalls. The shell's credit count keeps it from overflowing.
module aqm_response_fifo #(
  parameter int PointerWidth = 4
) (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               push_i,
  input  logic               blank_i,     // push an all-zero response
  input  aqm_pkg::response_t response_i,
  output logic               taken_o,     // an entry moves to the output register
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o
);

  // Blanking at the output register costs no logic: it is that register's synchronous clear.
  (* ram_style = "distributed" *) logic [127:0] entries_q[2**PointerWidth];
  (* ram_style = "distributed" *) logic         blanks_q [2**PointerWidth];

  logic [PointerWidth:0] write_ptr_q, read_ptr_q;
  logic                  output_free;

  assign output_free = !out_valid_o || out_ready_i;
  assign taken_o     = output_free && write_ptr_q != read_ptr_q;

  always_ff @(posedge clk_i) begin
    if (push_i) begin
      entries_q[write_ptr_q[PointerWidth-1:0]] <= response_i;
      blanks_q[write_ptr_q[PointerWidth-1:0]]  <= blank_i;
    end
    if (output_free) begin
      if (blanks_q[read_ptr_q[PointerWidth-1:0]]) out_response_o <= '0;
      else out_response_o <= entries_q[read_ptr_q[PointerWidth-1:0]];
    end
    if (!rst_ni) begin
      write_ptr_q <= '0;
      read_ptr_q  <= '0;
      out_valid_o <= 1'b0;
    end else begin
      if (push_i) write_ptr_q <= write_ptr_q + 1'b1;
      if (taken_o) read_ptr_q <= read_ptr_q + 1'b1;
      if (output_free) out_valid_o <= taken_o;
    end
  end

`ifdef AQM_ASSERT
  initial begin
    PointerWidthLegal_A: assert (PointerWidth >= 1);
  end

  NoOverflow_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    (PointerWidth + 1)'(write_ptr_q - read_ptr_q) <= (PointerWidth + 1)'(2 ** PointerWidth));
`endif

endmodule
