// One output port: its core, the store of its frames, and its registers.
//
//   arrivals -> ledger -> beats -> core -> rulings -> store -> reader -> egress
//                           ^--- timers, and departures ---'
//
// The store is aqm_oq_ring for one queue, and aqm_oq_linked for several.
module aqm_oq_port #(
  parameter logic [127:0] Algorithm     = "red",
  parameter int           Queues        = 1,
  parameter int           Index         = 0,
  parameter int           DataWidth     = 256,
  parameter int           SideWidth     = 32,    // what is kept with each word
  parameter int           MetaWidth     = 112,   // what is kept with each frame
  parameter int           BufferBytes   = 65536,
  parameter int           BufferPackets = 512
) (
  input  logic                             clk_i,
  input  logic                             rst_ni,
  input  logic [aqm_oq_pkg::TimeWidth-1:0] now_i,

  input  aqm_oq_pkg::bus_t                 bus_i,
  output aqm_oq_pkg::reply_t               reply_o,
  input  logic [63:0]                      value_i,
  output logic                             writing_o,

  // With one queue a frame is announced first, and its words come once it has been ruled on.
  // With several these five are not used, and its words come at once.
  input  logic                             overrun_i,  // a frame was lost before that
  input  logic                             arrival_i,
  input  aqm_oq_pkg::frame_t               arrival_frame_i,
  output logic                             ruled_o,
  input  logic                             used_i,

  input  logic                             valid_i,
  input  logic [DataWidth-1:0]             data_i,
  input  logic [SideWidth-1:0]             side_i,
  input  logic                             last_i,
  input  logic                             bad_i,      // these three with last_i
  input  logic [MetaWidth-1:0]             meta_i,
  input  aqm_oq_pkg::frame_t               frame_i,

  output logic [DataWidth-1:0]             tdata_o,
  output logic [SideWidth-1:0]             tside_o,
  output logic [MetaWidth+15:0]            tmeta_o,    // with the length in its lowest bits
  output logic                             tvalid_o,
  input  logic                             tready_i,
  output logic                             tlast_o,

  output logic                             sent_o,
  output logic                             stored_o,
  output logic                             dropped_o,
  output logic [15:0]                      settled_bytes_o,  // with either
  output logic                             removed_o,
  output logic [15:0]                      removed_bytes_o
);

  localparam bit Linked    = Queues > 1;
  localparam int CellBytes = aqm_oq_pkg::cell_bytes(DataWidth / 8, Queues);
  localparam int Cells     = BufferBytes / CellBytes;
  // What the reader carries with a frame: in linked lists, its chain of cells too.
  localparam int ChainWidth  = Linked ? 3 * $clog2(Cells) : 0;
  localparam int TicketWidth = ChainWidth + MetaWidth;

  aqm_oq_pkg::settings_t settings;
  aqm_oq_pkg::settled_t  settled;
  aqm_oq_pkg::removed_t  removed;
  logic [15:0]           packets;
  logic [26:0]           bytes;
  logic [31:0]           average, probability;
  logic                  restart, written, overrun;

  assign sent_o          = tvalid_o && tready_i && tlast_o;
  assign stored_o        = settled.stored;
  assign dropped_o       = settled.dropped;
  assign settled_bytes_o = settled.frame.length;
  assign removed_o       = removed.valid;
  assign removed_bytes_o = removed.valid ? removed.length : '0;

  aqm_oq_port_registers #(.Index(Index), .BufferBytes(BufferBytes), .BufferPackets(BufferPackets)) u_registers (
    .clk_i, .rst_ni, .bus_i, .reply_o, .settings_o(settings), .restart_o(restart), .write_o(writing_o),
    .written_i(written), .settled_i(settled), .removed_i(removed), .overrun_i(overrun), .packets_i(packets),
    .bytes_i(bytes), .average_i(average), .probability_i(probability)
  );

  // Asking the core.
  aqm_oq_pkg::frame_t     arrival_frame, next, upcoming, held, head;
  aqm_oq_pkg::departure_t departure;
  aqm_oq_pkg::tag_t       tag;
  aqm_oq_pkg::answer_t    answer;
  aqm_pkg::write_t        core_write;
  aqm_pkg::beat_t         beat;
  aqm_pkg::response_t     response;
  logic [39:0]            sojourn;
  logic                   slot, advance, hold_arrival, hold_timers, take_arrival, arrival, unused_room;
  logic                   next_valid, held_valid, could_fit, has_space, reserved, counted, excess_bytes, excess_packets;
  logic                   commit, tick, idle, updating, unread, unsent, pop;
  logic                   beat_valid, beat_ready, tag_room, response_valid, response_ready, answer_ready;
  logic                   departure_ruled, departure_used, departure_drop, departure_mark;

  assign core_write.valid   = writing_o;
  assign core_write.address = 8'(bus_i.data);
  assign core_write.value   = value_i;
  assign take_arrival       = advance && !hold_arrival;

  aqm_oq_fifo #(
    .Width(aqm_oq_pkg::FrameWidth), .Depth(Linked ? aqm_oq_pkg::PendingDepth : aqm_oq_pkg::StagingDepth)
  ) u_arrivals (
    .clk_i, .rst_ni, .push_i(arrival), .data_i(arrival_frame), .room_o(unused_room),
    .valid_o(next_valid), .ready_i(take_arrival), .data_o(next)
  );

  aqm_oq_ledger #(.MostBytes(BufferBytes), .MostPackets(Linked ? Cells : BufferPackets)) u_ledger (
    .clk_i, .rst_ni, .settings_i(settings), .advance_i(take_arrival), .next_valid_i(next_valid), .next_i(next),
    .upcoming_o(upcoming), .held_valid_o(held_valid), .held_o(held), .could_fit_o(could_fit),
    .has_space_i(has_space), .counted_o(counted), .settled_i(settled), .pop_i(pop), .pop_length_i(head.length),
    .packets_o(packets), .bytes_o(bytes), .excess_bytes_o(excess_bytes), .excess_packets_o(excess_packets)
  );

  aqm_oq_timers u_timers (
    .clk_i, .rst_ni, .settings_i(settings), .restart_i(restart), .empty_i(packets == '0),
    .sending_i(unread || unsent), .sent_i(sent_o), .advance_i(advance && !hold_timers),
    .tick_o(tick), .commit_o(commit), .idle_o(idle), .updating_o(updating)
  );

  aqm_oq_beats u_beats (
    .clk_i, .rst_ni, .now_i(now_i[39:8]), .obey_i(settings.enable), .open_i(tag_room && slot), .advance_o(advance),
    .write_i(core_write), .updating_i(updating), .written_o(written),
    .commit_i(commit && !hold_timers), .tick_i(tick && !hold_timers), .idle_i(idle && !hold_timers),
    .packets_i(packets), .bytes_i(bytes), .sojourn_i(sojourn),
    .arrival_i(held_valid && !hold_arrival), .frame_i(held), .reserved_i(reserved), .counted_i(counted),
    .departure_i(departure), .valid_o(beat_valid), .ready_i(beat_ready), .beat_o(beat), .tag_o(tag)
  );

  aqm_core #(.Algorithm(Algorithm), .Queues(Queues)) u_core (
    .clk_i, .rst_ni, .in_valid_i(beat_valid), .in_ready_o(beat_ready), .in_beat_i(beat),
    .out_valid_o(response_valid), .out_ready_i(response_ready), .out_response_o(response)
  );

  aqm_oq_rulings #(.Queues(Queues)) u_rulings (
    .clk_i, .rst_ni, .asked_i(beat_valid && beat_ready), .tag_i(tag), .tag_room_o(tag_room),
    .valid_i(response_valid), .ready_o(response_ready), .response_i(response),
    .answer_valid_o(ruled_o), .answer_ready_i(answer_ready), .answer_o(answer),
    .departure_valid_o(departure_ruled), .departure_ready_i(departure_used), .departure_drop_o(departure_drop),
    .departure_mark_o(departure_mark), .average_o(average), .probability_o(probability)
  );

  // Storing.
  logic [SideWidth+DataWidth-1:0] word;
  logic [TicketWidth-1:0]         head_ticket, ticket;
  logic [15:0]                    stride, words_read;
  aqm_oq_pkg::removed_t           finished;
  logic                           reader_room, to_reader, head_drop, head_marked, asked, step, finish, read;

  if (Linked) begin : gen_linked
    logic scarce, discard, unused;

    assign unused = ^{overrun_i, arrival_i, arrival_frame_i, used_i, upcoming, could_fit, stride};

    // An arrival is in its cells already, so it can always be kept.
    assign reserved    = 1'b1;
    assign has_space   = !scarce;
    assign hold_timers = departure.valid;
    assign to_reader   = pop && !discard;
    assign head_drop   = 1'b0;
    assign asked       = 1'b1;

    aqm_oq_linked #(
      .Width(SideWidth + DataWidth), .MetaWidth(MetaWidth), .Queues(Queues), .Cells(Cells),
      .CellWords(CellBytes * 8 / DataWidth), .Reserve(aqm_oq_pkg::reserve_cells(BufferBytes, CellBytes))
    ) u_store (
      .clk_i, .rst_ni, .now_i, .valid_i, .word_i({side_i, data_i}), .last_i, .bad_i, .meta_i, .frame_i,
      .overrun_o(overrun), .arrival_o(arrival), .arrival_frame_o(arrival_frame), .scarce_o(scarce),
      .answer_valid_i(ruled_o), .answer_ready_o(answer_ready), .answer_i(answer), .settled_o(settled),
      .excess_i(excess_bytes || excess_packets), .empty_i(packets == '0), .full_i(held_valid && !counted),
      .timer_i(commit || tick || idle), .slot_o(slot), .hold_arrival_o(hold_arrival), .advance_i(advance),
      .departure_o(departure), .sojourn_o(sojourn),
      .room_i(reader_room), .pop_o(pop), .discard_o(discard), .head_meta_o(head_ticket[MetaWidth-1:0]),
      .head_chain_o(head_ticket[TicketWidth-1:MetaWidth]), .head_o(head), .marked_o(head_marked),
      .chain_i(ticket[TicketWidth-1:MetaWidth]), .step_i(step), .finish_i(finish), .words_read_i(words_read),
      .finished_i(finished), .removed_o(removed), .read_i(read), .word_o(word)
    );
  end else begin : gen_ring
    logic unused;

    assign unused = ^{upcoming, excess_packets, answer, finish};

    assign {overrun, arrival, arrival_frame} = {overrun_i, arrival_i, arrival_frame_i};
    assign {slot, hold_arrival, hold_timers} = 3'b100;

    assign reserved     = could_fit && has_space;
    assign answer_ready = used_i;
    assign to_reader    = pop;
    assign removed      = finished;

    aqm_oq_ring #(.Width(SideWidth + DataWidth), .MetaWidth(MetaWidth), .Words(Cells), .Slots(BufferPackets)) u_store (
      .clk_i, .rst_ni, .now_i, .upcoming_words_i(upcoming.words), .held_words_i(held.words),
      .has_space_o(has_space), .reserve_i(advance && held_valid && reserved),
      .ruling_i(answer.ruling), .valid_i, .word_i({side_i, data_i}), .last_i, .bad_i, .meta_i, .frame_i,
      .settled_o(settled), .excess_i(excess_bytes), .asking_i(settings.departures), .advance_i(advance),
      .departure_o(departure), .sojourn_o(sojourn), .room_i(reader_room), .pop_o(pop),
      .head_meta_o(head_ticket), .head_o(head), .drop_o(head_drop), .marked_o(head_marked), .asked_o(asked),
      .step_i(step), .stride_i(stride), .words_read_i(words_read), .removed_i(finished), .read_i(read), .word_o(word)
    );
  end

  // Sending.
  aqm_oq_pkg::frame_t frame;
  logic [5:0]         position;
  logic               valid, last, marked, unused_frame;

  assign unused_frame = ^frame;

  // In linked lists, up to 3 frames are on their way to the reader when it runs out of room.
  aqm_oq_reader #(.MetaWidth(TicketWidth), .Slack(Linked ? 8 : 4)) u_reader (
    .clk_i, .rst_ni, .pop_i(to_reader), .meta_i(head_ticket), .frame_i(head), .dropped_i(head_drop),
    .marked_i(head_marked), .asked_i(asked), .room_o(reader_room), .ruled_i(departure_ruled),
    .ruling_used_o(departure_used), .drop_i(departure_drop), .mark_i(departure_mark), .read_i(read),
    .valid_o(valid), .step_o(step), .stride_o(stride), .finish_o(finish), .position_o(position), .last_o(last),
    .meta_o(ticket), .frame_o(frame), .marked_o(marked), .words_read_o(words_read), .removed_o(finished)
  );

  aqm_oq_egress #(.DataWidth(DataWidth), .SideWidth(SideWidth), .MetaWidth(MetaWidth + 16)) u_egress (
    .clk_i, .rst_ni, .read_o(read), .valid_i(valid), .position_i(position), .last_i(last),
    .meta_i({ticket[MetaWidth-1:0], frame.length}), .header_i(frame.header), .marked_i(marked),
    .data_i(word[DataWidth-1:0]), .side_i(word[DataWidth+:SideWidth]),
    .tdata_o, .tside_o, .tmeta_o, .tvalid_o, .tready_i, .tlast_o
  );

  // The frames between the queue and the link, for the idle timer.
  aqm_oq_tally #(.Width($clog2(aqm_oq_pkg::LeavingDepth) + 1)) u_unread (
    .clk_i, .rst_ni, .up_i(to_reader), .down_i(finished.valid), .some_o(unread)
  );
  aqm_oq_tally #(.Width(3)) u_unsent (
    .clk_i, .rst_ni, .up_i(finished.valid && !finished.dropped), .down_i(sent_o), .some_o(unsent)
  );

`ifdef AQM_ASSERT
  RulingIsUsedOnce_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    used_i |-> ruled_o);
`endif

endmodule
