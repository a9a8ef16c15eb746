// A free list of 4 cells neither shares a cell nor loses one, for any order of takes and releases.
//
// A user makes chains of the cells that it takes, as frames do, and releases any chain at any time.
// The proof keeps each cell's list and its rank there. Its lemma says that the links agree with that.
module free_list_proof (
  input logic       clk_i,
  input logic       rst_ni,
  input logic       take_i,
  input logic [1:0] into_i,     // the latest chain, or one that is not in use
  input logic       release_i,
  input logic [1:0] chain_i,
  input logic [1:0] follow_i
);

  localparam int Cells = 4;
  // Lists 0 to 3 are the user's chains.
  localparam logic [2:0] Free = 3'd4, NeverUsed = 3'd5;

  logic [3*Cells-1:0] lists_q, ranks_q;
  logic [2:0]         latest_q, joined_q;  // the chain that may still grow; the cells that were ever free
  logic [1:0]         offered, next;
  logic               rst_n, started, valid, takes, releases, joins;

  function automatic logic [2:0] size(input logic [3*Cells-1:0] lists, input logic [2:0] list);
    size = '0;
    for (int i = 0; i < Cells; i++) size = size + 3'(lists[3*i+:3] == list);
  endfunction

  function automatic logic [1:0] member(input logic [3*Cells-1:0] lists, input logic [3*Cells-1:0] ranks,
                                        input logic [2:0] list, input logic [2:0] rank);
    member = '0;
    for (int i = 0; i < Cells; i++) if (lists[3*i+:3] == list && ranks[3*i+:3] == rank) member = 2'(i);
  endfunction

  // An index of 3*which would be a product, and proofs let every product take any value.
  function automatic logic [2:0] of_cell(input logic [3*Cells-1:0] fields, input logic [1:0] which);
    of_cell = '0;
    for (int i = 0; i < Cells; i++) if (which == 2'(i)) of_cell = fields[3*i+:3];
  endfunction

  logic [2:0] into, chain, into_size, chain_size, free_size;

  assign {into, chain} = {1'b0, into_i, 1'b0, chain_i};
  assign into_size     = size(lists_q, into);
  assign chain_size    = size(lists_q, chain);
  assign free_size     = size(lists_q, Free);
  assign releases      = release_i && chain_size != '0;
  assign takes         = take_i && valid && (into == latest_q || into_size == '0) && !(releases && into == chain);
  assign joins         = !releases && joined_q != 3'(Cells);

  proof_reset u_reset (.clk_i, .rst_ni, .rst_no(rst_n), .started_o(started));

  aqm_oq_free_list #(.Cells(Cells)) u_list (
    .clk_i, .rst_ni(rst_n), .valid_o(valid), .take_i(takes), .cell_o(offered), .release_i(releases),
    .first_i(member(lists_q, ranks_q, chain, 3'd0)), .last_i(member(lists_q, ranks_q, chain, chain_size - 3'd1)),
    .follow_i, .next_o(next)
  );

  always_ff @(posedge clk_i) begin
    for (int i = 0; i < Cells; i++) begin
      if (!rst_n) begin
        {lists_q[3*i+:3], ranks_q[3*i+:3]} <= {i == 0 ? Free : NeverUsed, 3'd0};
      end else if (takes && offered == 2'(i)) begin
        {lists_q[3*i+:3], ranks_q[3*i+:3]} <= {into, into_size};
      end else if (lists_q[3*i+:3] == Free) begin
        ranks_q[3*i+:3] <= ranks_q[3*i+:3] - 3'(takes);
      end else if (releases ? lists_q[3*i+:3] == chain : joins && joined_q == 3'(i)) begin
        {lists_q[3*i+:3], ranks_q[3*i+:3]} <= {Free, ranks_q[3*i+:3] + free_size - 3'(takes)};
      end
    end
    joined_q <= rst_n ? joined_q + 3'(joins) : 3'd1;
    if (takes) latest_q <= into;
    if (!rst_n) latest_q <= '0;
  end

  // The lemma.
  (* hierconn *) logic [2*Cells-1:0] \u_list.u_free_links.window , \u_list.u_frame_links.window ;
  (* hierconn *) logic [2:0]         \u_list.never_used_q ;
  (* hierconn *) logic [1:0]         \u_list.head_q , \u_list.tail_q , \u_list.after_head ;
  (* hierconn *) logic               \u_list.chasing_q ;

  logic [2:0] list, rank, list_size;
  logic [1:0] head, link;
  logic       agrees, lemma;

  assign head = \u_list.chasing_q ? \u_list.after_head : \u_list.head_q ;

  always_comb begin
    lemma = \u_list.never_used_q == joined_q && joined_q <= 3'(Cells) && free_size != '0 && latest_q < Free;
    for (int i = 0; i < Cells; i++) begin
      {list, rank} = {lists_q[3*i+:3], ranks_q[3*i+:3]};
      list_size    = size(lists_q, list);
      link         = \u_list.u_free_links.window [2*i+:2];
      agrees       = link == \u_list.u_frame_links.window [2*i+:2];
      lemma        = lemma && list <= NeverUsed && (list == NeverUsed) == (3'(i) >= joined_q);
      if (list == NeverUsed) begin
        lemma = lemma && rank == '0;
      end else begin
        lemma = lemma && rank < list_size;
        if (list == Free && rank == '0) lemma = lemma && head == 2'(i);
        if (list == Free && rank + 3'd1 == list_size) lemma = lemma && \u_list.tail_q == 2'(i);
        if (list == latest_q && rank + 3'd1 == list_size) lemma = lemma && agrees && link == head;
        for (int j = 0; j < Cells; j++) begin
          if (j != i && lists_q[3*j+:3] == list) begin
            lemma = lemma && ranks_q[3*j+:3] != rank;
            if (ranks_q[3*j+:3] == rank + 3'd1) lemma = lemma && agrees && link == 2'(j);
          end
        end
      end
    end
  end

  // No cell is offered that a chain holds.
  (* keep *) logic violates_unshared, strays_unshared, reaches_unshared;

  assign violates_unshared = started && valid && of_cell(lists_q, offered) != Free;
  assign strays_unshared   = violates_unshared || (started && !lemma);
  assign reaches_unshared  = started && takes && releases && chain_size > 3'd1;

  // Only in the clock after a take is a cell kept back while two are free.
  logic took_q;

  always_ff @(posedge clk_i) took_q <= rst_n && takes;

  (* keep *) logic violates_conserved, strays_conserved, reaches_conserved;

  assign violates_conserved = started && !valid && !took_q && free_size > 3'd1;
  assign strays_conserved   = violates_conserved || (started && !lemma);
  assign reaches_conserved  = started && joined_q == 3'(Cells) && free_size == 3'd1;

  // The reader of a frame finds its cells in the order in which they were taken.
  logic [2:0] followed, next_rank;
  logic [1:0] successor_q;
  logic       follows_q;

  assign followed  = of_cell(lists_q, follow_i);
  assign next_rank = of_cell(ranks_q, follow_i) + 3'd1;

  always_ff @(posedge clk_i) begin
    successor_q <= member(lists_q, ranks_q, followed, next_rank);
    follows_q   <= rst_n && followed < Free && next_rank < size(lists_q, followed);
  end

  (* keep *) logic violates_linked, strays_linked, reaches_linked;

  assign violates_linked = started && follows_q && next != successor_q;
  assign strays_linked   = violates_linked || (started && !lemma);
  assign reaches_linked  = started && follows_q;

endmodule
