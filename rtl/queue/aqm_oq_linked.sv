// The store of a port with several queues, which share one buffer by linked lists.
//
//   words -> cells -> pending -> lists -> picked -> the port's reader -> done
//                  '-> core ---^      ^-- scheduler   '-> core
//
// It works in rounds of four clocks. In each, one frame joins, one leaves and the core gets one beat.
// A frame that finds no cell, or too many frames pending, is an overrun: the core never hears of it.
// Every other frame is told to the core as it joins and as it leaves, so the core's books are exact.
module aqm_oq_linked #(
  parameter int Width     = 72,    // of a word
  parameter int MetaWidth = 1,
  parameter int Queues    = 1024,
  parameter int Cells     = 1024,
  parameter int CellWords = 8,
  parameter int Reserve   = 64     // cells kept for arrivals that evict
) (
  input  logic                             clk_i,
  input  logic                             rst_ni,
  input  logic [aqm_oq_pkg::TimeWidth-1:0] now_i,

  input  logic                             valid_i,
  input  logic [Width-1:0]                 word_i,
  input  logic                             last_i,
  input  logic                             bad_i,          // these three with last_i
  input  logic [MetaWidth-1:0]             meta_i,
  input  aqm_oq_pkg::frame_t               frame_i,
  output logic                             overrun_o,
  output logic                             arrival_o,
  output aqm_oq_pkg::frame_t               arrival_frame_o,
  output logic                             scarce_o,

  input  logic                             answer_valid_i,
  output logic                             answer_ready_o,
  input  aqm_oq_pkg::answer_t              answer_i,
  output aqm_oq_pkg::settled_t             settled_o,

  input  logic                             excess_i,       // the backlog is over a limit
  input  logic                             empty_i,
  input  logic                             full_i,         // for the arrival that waits for a beat
  input  logic                             timer_i,        // one waits for a beat
  output logic                             slot_o,         // the round's clock for a beat
  output logic                             hold_arrival_o,
  input  logic                             advance_i,
  output aqm_oq_pkg::departure_t           departure_o,    // it has its beat without any timer
  output logic [39:0]                      sojourn_o,

  input  logic                             room_i,
  output logic                             pop_o,
  output logic                             discard_o,      // the reader does not get this pop
  output logic [MetaWidth-1:0]             head_meta_o,
  output logic [3*$clog2(Cells)-1:0]       head_chain_o,
  output aqm_oq_pkg::frame_t               head_o,
  output logic                             marked_o,

  input  logic [3*$clog2(Cells)-1:0]       chain_i,        // of the reader's frame
  input  logic                             step_i,
  input  logic                             finish_i,
  input  logic [15:0]                      words_read_i,
  input  aqm_oq_pkg::removed_t             finished_i,
  output aqm_oq_pkg::removed_t             removed_o,      // its cells are free again
  input  logic                             read_i,
  output logic [Width-1:0]                 word_o
);

  localparam int TimeWidth   = aqm_oq_pkg::TimeWidth;
  localparam int QueueWidth  = Queues > 4 ? $clog2(Queues) : 2;
  localparam int CellWidth   = $clog2(Cells);
  localparam int ChainWidth  = 3 * CellWidth;
  localparam int RecordWidth = 1 + MetaWidth + ChainWidth + aqm_oq_pkg::FrameWidth;  // a flag and the frame

  logic [3:0] phase_q;

  always_ff @(posedge clk_i) phase_q <= rst_ni ? {phase_q[2:0], phase_q[3]} : 4'b0001;

  assign slot_o = phase_q[3];

  // Storing.
  logic [MetaWidth-1:0]  meta_s1_q, pending_meta;
  logic [ChainWidth-1:0] chain, pending_chain, released_q;
  aqm_oq_pkg::frame_t    pending;
  logic                  bad_s1_q, ended, lost, has_chain, release_q;
  logic                  pending_room, pending_valid, pending_ready, pending_told;

  always_ff @(posedge clk_i) {bad_s1_q, meta_s1_q, arrival_frame_o} <= {bad_i, meta_i, frame_i};

  assign arrival_o = ended && !lost && !bad_s1_q;
  assign overrun_o = ended && lost && !bad_s1_q;

  aqm_oq_cells #(.Width(Width), .Cells(Cells), .CellWords(CellWords), .Reserve(Reserve)) u_cells (
    .clk_i, .rst_ni, .valid_i, .word_i, .last_i, .admit_i(pending_room), .ended_o(ended), .lost_o(lost),
    .has_chain_o(has_chain), .chain_o(chain), .release_i(release_q), .released_i(released_q), .scarce_o,
    .first_i(chain_i[ChainWidth-1-:CellWidth]), .step_i, .finish_i, .read_i, .word_o
  );

  aqm_oq_fifo #(.Width(RecordWidth), .Depth(aqm_oq_pkg::PendingDepth)) u_pending (
    .clk_i, .rst_ni, .push_i(ended && has_chain), .data_i({arrival_o, meta_s1_q, chain, arrival_frame_o}),
    .room_o(pending_room), .valid_o(pending_valid), .ready_i(pending_ready),
    .data_o({pending_told, pending_meta, pending_chain, pending})
  );

  // Joining, in phase 1.
  logic [9:0] to_queue, named_queue;
  logic       answered, settles, joins, unused_queue_bits;

  assign to_queue          = answer_i.to_queue;
  assign named_queue       = answer_i.next_queue;
  assign unused_queue_bits = ^{to_queue, named_queue};

  assign answer_ready_o = phase_q[1] && (!answer_i.arrival || pending_told);
  assign answered       = answer_valid_i && answer_ready_o;
  assign settles        = answered && answer_i.arrival;
  assign joins          = settles && answer_i.ruling.keep;
  assign pending_ready  = settles || (phase_q[1] && pending_valid && !pending_told);

  always_ff @(posedge clk_i) begin
    settled_o.stored  <= rst_ni && joins;
    settled_o.dropped <= rst_ni && settles && !joins;
    settled_o.ruling  <= answer_i.ruling;
    settled_o.frame   <= pending;
  end

  // Picking, in phase 0.
  logic [QueueWidth-1:0]                        wanted, lowest_busy, pick_queue, picked_queue, head_queue;
  logic [RecordWidth-aqm_oq_pkg::FrameWidth-1:0] picked_rest;
  logic [TimeWidth-1:0]                         picked_since, head_since, oldest_since;
  aqm_oq_pkg::frame_t                           picked_frame;
  logic wanted_busy, any_busy, pick, picked, picked_discard, picked_room, has_oldest, head_valid, booked_q;

  aqm_oq_lists #(.QueueWidth(QueueWidth), .Cells(Cells), .Width(RecordWidth)) u_lists (
    .clk_i, .rst_ni, .phase_i(phase_q), .now_i, .join_i(joins), .join_queue_i(to_queue[QueueWidth-1:0]),
    .join_cell_i(pending_chain[ChainWidth-1-:CellWidth]),
    .record_i({answer_i.ruling.mark, pending_meta, pending_chain, pending}),
    .wanted_i(wanted), .wanted_busy_o(wanted_busy), .any_busy_o(any_busy), .lowest_busy_o(lowest_busy),
    .pick_i(pick), .pick_queue_i(pick_queue), .picked_o(picked), .picked_queue_o(picked_queue),
    .record_o({picked_rest, picked_frame}), .since_o(picked_since),
    .has_oldest_o(has_oldest), .oldest_since_o(oldest_since)
  );

  aqm_oq_scheduler #(.QueueWidth(QueueWidth)) u_scheduler (
    .clk_i, .rst_ni, .phase_i(phase_q[2:0]), .answered_i(answered), .served_i(answer_i.departure),
    .evict_i(answer_i.ruling.head_drop), .named_i(named_queue[QueueWidth-1:0]),
    .over_limit_i(excess_i || scarce_o), .room_i(picked_room), .reader_room_i(room_i),
    .words_i(picked_frame.words), .words_read_i,
    .wanted_o(wanted), .wanted_busy_i(wanted_busy), .any_busy_i(any_busy), .lowest_busy_i(lowest_busy),
    .pick_o(pick), .queue_o(pick_queue), .discard_o(picked_discard)
  );

  aqm_oq_fifo #(.Width(1 + QueueWidth + TimeWidth + RecordWidth), .Depth(4), .Slack(3)) u_picked (
    .clk_i, .rst_ni, .push_i(picked), .room_o(picked_room),
    .data_i({picked_discard, picked_queue, picked_since, picked_rest, picked_frame}),
    .valid_o(head_valid), .ready_i(advance_i && booked_q),
    .data_o({discard_o, head_queue, head_since, marked_o, head_meta_o, head_chain_o, head_o})
  );

  // Leaving. A frame is popped in phase 1, so that the backlog is without it by the round's beat.
  // A tick's sojourn is that of the oldest frame, so timers take turns with departures. An eviction
  // names no queue to serve, so a full arrival does not share the beat of a frame for the link.
  logic departed_q, discarded_q, leaving;

  assign pop_o   = phase_q[1] && head_valid && !booked_q && !(timer_i && departed_q);
  assign leaving = pop_o || booked_q;

  assign departure_o.valid      = booked_q;
  assign departure_o.discard    = booked_q && discard_o;
  assign departure_o.from_queue = booked_q ? 10'(head_queue) : '0;
  assign departure_o.length     = head_o.length;
  assign departure_o.hash       = head_o.hash;
  assign departure_o.ecn        = marked_o ? aqm_pkg::Ce : head_o.header.ecn;

  aqm_oq_sojourn u_sojourn (
    .clk_i, .step_i(1'b1), .now_i, .valid_i(leaving || (has_oldest && !empty_i)),
    .since_i(leaving ? head_since : oldest_since), .sojourn_o
  );

  always_ff @(posedge clk_i) begin
    hold_arrival_o <= booked_q && !discard_o && full_i;
    if (!rst_ni) begin
      {booked_q, departed_q, discarded_q} <= '0;
    end else begin
      booked_q    <= leaving && !advance_i;
      discarded_q <= pop_o && discard_o;
      if (advance_i) departed_q <= booked_q;
    end
  end

  // Releasing: a refused arrival in phase 1, a discard in phase 2, and the reader's frames between.
  logic [ChainWidth-1:0] finished_chain_q, done_chain;
  aqm_oq_pkg::removed_t  done;
  logic                  done_valid, done_ready, unused_done_room;

  assign done_ready = phase_q[3] || phase_q[0];

  aqm_oq_fifo #(.Width(ChainWidth + aqm_oq_pkg::RemovedWidth), .Depth(aqm_oq_pkg::LeavingDepth)) u_done (
    .clk_i, .rst_ni, .push_i(finished_i.valid), .data_i({finished_chain_q, finished_i}), .room_o(unused_done_room),
    .valid_o(done_valid), .ready_i(done_ready), .data_o({done_chain, done})
  );

  always_ff @(posedge clk_i) begin
    finished_chain_q  <= chain_i;
    release_q         <= rst_ni && ((pending_ready && !joins) || discarded_q || (done_valid && done_ready));
    released_q        <= phase_q[1] ? pending_chain : phase_q[2] ? head_chain_o : done_chain;
    removed_o.valid   <= rst_ni && (discarded_q || (done_valid && done_ready && done.valid));
    removed_o.dropped <= discarded_q || done.dropped;
    removed_o.marked  <= !discarded_q && done.marked;
    removed_o.length  <= discarded_q ? head_o.length : done.length;
    removed_o.words   <= discarded_q ? head_o.words : done.words;
  end

`ifdef AQM_ASSERT
  initial begin
    QueuesLegal_A: assert (Queues >= 2 && Queues <= 1024);
  end

  AnsweredArrivalIsPending_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    answer_valid_i && answer_i.arrival |-> pending_valid);
  BeatOnlyInItsSlot_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    advance_i |-> slot_o);
`endif

endmodule
