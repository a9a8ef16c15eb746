// Hands out a cell of a buffer every other clock, and takes a whole frame's cells back in one.
//
// One table of links serves both the free list and the frames. Cells leave in the list's order, so
// those of a frame are linked already. The list's last cell never leaves, since its link is not
// yet known. After reset the cells join the list one a clock, which is quicker than they can leave.
module aqm_oq_free_list #(
  parameter int Cells = 1024  // a power of two
) (
  input  logic                     clk_i,
  input  logic                     rst_ni,
  output logic                     valid_o,
  input  logic                     take_i,
  output logic [$clog2(Cells)-1:0] cell_o,

  input  logic                     release_i,  // of cells that left one after the other
  input  logic [$clog2(Cells)-1:0] first_i,
  input  logic [$clog2(Cells)-1:0] last_i,

  input  logic [$clog2(Cells)-1:0] follow_i,
  output logic [$clog2(Cells)-1:0] next_o      // a clock later: the cell that left after it
);

  localparam int Width = $clog2(Cells);

  logic [Width-1:0] head_q, tail_q, after_head, first, last;
  logic [Width:0]   never_used_q;  // the next cell to join after reset
  logic             append, chasing_q;

  assign append = release_i || !never_used_q[Width];
  assign first  = release_i ? first_i : never_used_q[Width-1:0];
  assign last   = release_i ? last_i : never_used_q[Width-1:0];

  assign valid_o = !chasing_q && head_q != tail_q;
  assign cell_o  = head_q;

  // Two copies of the table give it two ports to read.
  aqm_oq_ram #(.Width(Width), .Depth(Cells)) u_free_links (
    .clk_i, .write_i(append), .write_address_i(tail_q), .data_i(first),
    .read_i(1'b1), .read_address_i(head_q), .data_o(after_head)
  );
  aqm_oq_ram #(.Width(Width), .Depth(Cells)) u_frame_links (
    .clk_i, .write_i(append), .write_address_i(tail_q), .data_i(first),
    .read_i(1'b1), .read_address_i(follow_i), .data_o(next_o)
  );

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      head_q       <= '0;
      tail_q       <= '0;
      never_used_q <= (Width + 1)'(1);
      chasing_q    <= 1'b0;
    end else begin
      chasing_q <= take_i;
      if (chasing_q) head_q <= after_head;
      if (append) tail_q <= last;
      if (append && !release_i) never_used_q <= never_used_q + 1'b1;
    end
  end

`ifdef AQM_ASSERT
  initial begin
    CellsLegal_A: assert (Cells >= 2 && Cells == 2 ** Width);
  end

  TakesOnlyWhatIsOffered_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    take_i |-> valid_o);
`endif

endmodule
