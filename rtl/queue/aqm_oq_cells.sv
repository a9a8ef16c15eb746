// Frames in chains of cells. Each frame is written as it comes, before anyone has ruled on it.
//
// A chain is {first cell, last cell, count}. A frame that finds no cell is lost, and the cells that
// it has by then still make a chain, to be released.
module aqm_oq_cells #(
  parameter int Width     = 72,    // of a word
  parameter int Cells     = 1024,  // a power of two
  parameter int CellWords = 8,     // a power of two, 4 or more
  parameter int Reserve   = 64     // cells are scarce when fewer than this are free
) (
  input  logic                       clk_i,
  input  logic                       rst_ni,
  input  logic                       valid_i,
  input  logic [Width-1:0]           word_i,
  input  logic                       last_i,
  input  logic                       admit_i,      // a frame that starts now may take cells

  output logic                       ended_o,      // a clock after a frame's last word
  output logic                       lost_o,
  output logic                       has_chain_o,
  output logic [3*$clog2(Cells)-1:0] chain_o,

  input  logic                       release_i,
  input  logic [3*$clog2(Cells)-1:0] released_i,
  output logic                       scarce_o,

  input  logic [$clog2(Cells)-1:0]   first_i,      // of the reader's frame
  input  logic                       step_i,       // the reader moves on,
  input  logic                       finish_i,     // and that ends its frame
  input  logic                       read_i,       // word_o follows after two such clocks
  output logic [Width-1:0]           word_o
);

  localparam int CellWidth   = $clog2(Cells);
  localparam int OffsetWidth = $clog2(CellWords);

  logic [CellWidth-1:0] offered_cell, free_cell, read_cell, next_cell, released_first, released_last, released_count;
  logic                 offered, fetch_room, has_free_cell, takes;

  assign {released_first, released_last, released_count} = released_i;

  aqm_oq_free_list #(.Cells(Cells)) u_free (
    .clk_i, .rst_ni, .valid_o(offered), .take_i(offered && fetch_room), .cell_o(offered_cell),
    .release_i, .first_i(released_first), .last_i(released_last), .follow_i(read_cell), .next_o(next_cell)
  );

  // Cells are fetched ahead, so that a burst of short frames can take one a clock.
  aqm_oq_fifo #(.Width(CellWidth), .Depth(aqm_oq_pkg::PendingDepth), .Slack(1)) u_fetched (
    .clk_i, .rst_ni, .push_i(offered && fetch_room), .data_i(offered_cell), .room_o(fetch_room),
    .valid_o(has_free_cell), .ready_i(takes), .data_o(free_cell)
  );

  // Writing.
  logic [Width-1:0]       word_s1_q;
  logic [CellWidth-1:0]   first_q, cell_q, count_q, used_q;
  logic [OffsetWidth-1:0] offset_q, offset_s1_q;
  logic                   starts_q, write_s1_q, took_s1_q, needs_cell, may_store, lost;

  assign needs_cell = offset_q == '0;
  assign may_store  = starts_q ? admit_i : !lost_o;
  assign takes      = valid_i && needs_cell && may_store && has_free_cell;
  assign lost       = !may_store || (needs_cell && !has_free_cell);
  assign chain_o    = {first_q, cell_q, count_q};

  always_ff @(posedge clk_i) begin
    word_s1_q   <= word_i;
    offset_s1_q <= offset_q;
    write_s1_q  <= valid_i && !lost;
    if (takes) cell_q <= free_cell;
    if (valid_i) begin
      lost_o  <= lost;
      count_q <= starts_q ? CellWidth'(takes) : count_q + CellWidth'(takes);
      if (starts_q) first_q <= free_cell;
      if (starts_q) has_chain_o <= takes;
    end
    if (!rst_ni) begin
      starts_q  <= 1'b1;
      offset_q  <= '0;
      ended_o   <= 1'b0;
      took_s1_q <= 1'b0;
      used_q    <= '0;
      scarce_o  <= 1'b0;
    end else begin
      if (valid_i) starts_q <= last_i;
      if (valid_i) offset_q <= last_i ? '0 : offset_q + 1'b1;
      ended_o   <= valid_i && last_i;
      took_s1_q <= takes;
      used_q    <= used_q + CellWidth'(took_s1_q) - (release_i ? released_count : '0);
      scarce_o  <= used_q > CellWidth'(Cells - Reserve);
    end
  end

  // Reading. A cell's link is looked up while its words are read.
  logic [CellWidth-1:0]   later_cell_q;
  logic [OffsetWidth-1:0] read_offset_q;
  logic                   in_first_cell_q;

  assign read_cell = in_first_cell_q ? first_i : later_cell_q;

  always_ff @(posedge clk_i) begin
    if (step_i && read_offset_q == '1) later_cell_q <= next_cell;
    if (!rst_ni || finish_i) begin
      in_first_cell_q <= 1'b1;
      read_offset_q   <= '0;
    end else if (step_i) begin
      if (read_offset_q == '1) in_first_cell_q <= 1'b0;
      read_offset_q <= read_offset_q + 1'b1;
    end
  end

  aqm_oq_ram #(.Width(Width), .Depth(Cells * CellWords), .Latency(2)) u_words (
    .clk_i, .write_i(write_s1_q), .write_address_i({cell_q, offset_s1_q}), .data_i(word_s1_q),
    .read_i, .read_address_i({read_cell, read_offset_q}), .data_o(word_o)
  );

`ifdef AQM_ASSERT
  initial begin
    CellWordsLegal_A: assert (CellWords >= 4 && CellWords == 2 ** OffsetWidth);
    ReserveLegal_A: assert (Reserve >= 2 && Reserve < Cells);
  end

  ReleasesOnlyUsedCells_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    release_i |-> released_count != '0 && released_count <= used_q);
`endif

endmodule
