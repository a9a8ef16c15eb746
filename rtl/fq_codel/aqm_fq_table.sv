// An entry for each queue, in block RAM. A read takes two clocks, and its result then holds.
//
// A read sees every earlier write, and also one in the clock after it, so the next read can start
// while the last entry is still being updated. A read and a write must not come in the same clock.
module aqm_fq_table #(
  parameter int Width      = 1,
  parameter int QueueWidth = 10
) (
  input  logic                  clk_i,
  input  logic                  read_i,
  input  logic [QueueWidth-1:0] read_queue_i,
  input  logic                  blank_i,        // one clock after read_i: the entry reads as zero
  output logic [Width-1:0]      entry_o,
  input  logic                  write_i,
  input  logic [QueueWidth-1:0] write_queue_i,
  input  logic [Width-1:0]      entry_i
);

  // aqm_unproved lets the proofs of a core take each entry as any value.
  (* no_rw_check, aqm_unproved *) logic [Width-1:0] entries_q[2**QueueWidth];

  logic [Width-1:0]      stored_s1_q;
  logic [QueueWidth-1:0] queue_s1_q;
  logic                  read_s1_q, overtaken;

  assign overtaken = write_i && write_queue_i == queue_s1_q;

  always_ff @(posedge clk_i) begin
    if (write_i) entries_q[write_queue_i] <= entry_i;
    if (read_i) stored_s1_q <= entries_q[read_queue_i];
    read_s1_q  <= read_i;
    queue_s1_q <= read_queue_i;
    if (read_s1_q) entry_o <= blank_i ? '0 : overtaken ? entry_i : stored_s1_q;
  end

`ifdef AQM_ASSERT
  initial begin
    WidthLegal_A: assert (Width >= 1);
    QueueWidthLegal_A: assert (QueueWidth >= 1 && QueueWidth <= 10);
  end
`endif

endmodule
