// The lists of new and of old queues, doubly linked so that any queue can leave in one clock.
//
// An event comes on every other clock at most, and only every other event may unlink. A queue is
// unlinked in the clock of its event and linked in the next, so one event can move it.
module aqm_fq_lists #(
  parameter int QueueWidth = 10
) (
  input  logic                  clk_i,
  input  logic                  rst_ni,
  input  logic [QueueWidth-1:0] queue_i,     // two clocks before the event, like the next
  input  logic                  may_unlink_i,
  input  logic                  unlink_i,    // takes the queue out of a list that it is in
  input  logic                  from_old_i,
  input  logic                  link_i,      // puts it at the tail of a list
  input  logic                  to_old_i,
  output logic [QueueWidth-1:0] first_o      // two clocks after the event: the head of the new
                                             // list, or else of the old one, or else zero
);

  localparam int New = 0, Old = 1;

  logic [QueueWidth-1:0] unlinked, linked_q, next, previous, unlink_head, unlink_tail, link_tail;
  logic [1:0]            occupied;
  logic                  link_q, to_old_q, is_head, is_tail, has_tail;

  aqm_delay #(.Width(QueueWidth), .Clocks(2)) u_queue (.clk_i, .data_i(queue_i), .data_o(unlinked));

  always_ff @(posedge clk_i) begin
    link_q   <= rst_ni && link_i;
    to_old_q <= to_old_i;
    linked_q <= unlinked;
  end

  for (genvar list = New; list <= Old; list++) begin : gen_list
    logic [QueueWidth-1:0] head_q, tail_q;
    logic                  occupied_q, loses, gains;

    assign loses          = unlink_i && from_old_i == 1'(list);
    assign gains          = link_q && to_old_q == 1'(list);
    assign occupied[list] = occupied_q;

    always_ff @(posedge clk_i) begin
      if (gains && !occupied_q) head_q <= linked_q;
      else if (loses && is_head) head_q <= next;

      if (gains) tail_q <= linked_q;
      else if (loses && is_tail) tail_q <= previous;

      occupied_q <= rst_ni && (gains || (occupied_q && !(loses && is_head && is_tail)));
    end
  end

  assign unlink_head = from_old_i ? gen_list[Old].head_q : gen_list[New].head_q;
  assign unlink_tail = from_old_i ? gen_list[Old].tail_q : gen_list[New].tail_q;
  assign link_tail   = to_old_q ? gen_list[Old].tail_q : gen_list[New].tail_q;
  assign is_head     = unlinked == unlink_head;
  assign is_tail     = unlinked == unlink_tail;
  assign has_tail    = occupied[to_old_q];

  // A head's `previous` and a tail's `next` mean nothing, and are never followed.
  aqm_fq_table #(.Width(QueueWidth), .QueueWidth(QueueWidth)) u_next (
    .clk_i,
    .read_i       (may_unlink_i),
    .read_queue_i (queue_i),
    .blank_i      (1'b0),
    .entry_o      (next),
    .write_i      (link_q ? has_tail : unlink_i && !is_head),
    .write_queue_i(link_q ? link_tail : previous),
    .entry_i      (link_q ? linked_q : next)
  );
  aqm_fq_table #(.Width(QueueWidth), .QueueWidth(QueueWidth)) u_previous (
    .clk_i,
    .read_i       (may_unlink_i),
    .read_queue_i (queue_i),
    .blank_i      (1'b0),
    .entry_o      (previous),
    .write_i      (link_q || (unlink_i && !is_tail)),
    .write_queue_i(link_q ? linked_q : next),
    .entry_i      (link_q ? link_tail : previous)
  );

  assign first_o = occupied[New] ? gen_list[New].head_q : occupied[Old] ? gen_list[Old].head_q : '0;

`ifdef AQM_ASSERT
  OneAccessAClock_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    $onehot0({may_unlink_i, unlink_i, link_q}));
  UnlinksFromAnOccupiedList_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    unlink_i |-> occupied[from_old_i]);
  NoQueueIsLinkedTwice_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    link_q && has_tail |-> linked_q != link_tail);
  ListsShareNoHead_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    occupied == '1 |-> gen_list[New].head_q != gen_list[Old].head_q);
`endif

endmodule
