// A FIFO whose first entry waits in an output register: 2 clocks after its push, or 3 from block RAM.
//
// Nothing refuses a push. The user bounds the entries, or stops within Slack clocks of room_o falling.
module aqm_oq_fifo #(
  parameter int Width    = 8,
  parameter int Depth    = 32,  // a power of two
  parameter int Slack    = 4,
  parameter bit BlockRam = 0
) (
  input  logic             clk_i,
  input  logic             rst_ni,
  input  logic             push_i,
  input  logic [Width-1:0] data_i,
  output logic             room_o,
  output logic             valid_o,
  input  logic             ready_i,
  output logic [Width-1:0] data_o
);

  localparam int PointerWidth = $clog2(Depth);

  logic [PointerWidth:0] write_q, read_q, held;
  logic                  fetch, fetched_q, output_free;

  assign held        = write_q - read_q;
  assign output_free = !valid_o || ready_i;

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      write_q   <= '0;
      read_q    <= '0;
      fetched_q <= 1'b0;
      room_o    <= 1'b0;
    end else begin
      if (push_i) write_q <= write_q + 1'b1;
      if (fetch && write_q != read_q) read_q <= read_q + 1'b1;
      if (fetch) fetched_q <= write_q != read_q;
      room_o <= held < (PointerWidth + 1)'(Depth - Slack);
    end
  end

  if (BlockRam) begin : gen_block
    (* ram_style = "block", no_rw_check *) logic [Width-1:0] entries_q[Depth];
    logic [Width-1:0] entry_q;

    assign fetch = !fetched_q || output_free;

    always_ff @(posedge clk_i) begin
      if (push_i) entries_q[write_q[PointerWidth-1:0]] <= data_i;
      if (fetch) entry_q <= entries_q[read_q[PointerWidth-1:0]];
      if (output_free) data_o <= entry_q;
      if (!rst_ni) valid_o <= 1'b0;
      else if (output_free) valid_o <= fetched_q;
    end
  end else begin : gen_distributed
    (* ram_style = "distributed" *) logic [Width-1:0] entries_q[Depth];

    assign fetch   = output_free;
    assign valid_o = fetched_q;

    always_ff @(posedge clk_i) begin
      if (push_i) entries_q[write_q[PointerWidth-1:0]] <= data_i;
      if (fetch) data_o <= entries_q[read_q[PointerWidth-1:0]];
    end
  end

`ifdef AQM_ASSERT
  initial begin
    DepthLegal_A: assert (Depth >= 2 && Depth == 2 ** PointerWidth);
    SlackLegal_A: assert (Slack >= 0 && Slack < Depth);
  end

  NoOverflow_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    held <= (PointerWidth + 1)'(Depth));
`endif

endmodule
