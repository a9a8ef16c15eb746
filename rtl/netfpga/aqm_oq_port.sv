// One output queue with its core.
//
//   arrivals -> ledger -> beats -> core -> rulings -> staging -> buffer ---------> egress
//                           ^                 |               -> queue -> head -> reader -^
//                           '-- timers, head  '-- departures ---------------------^
module aqm_oq_port #(
  parameter logic [127:0] Algorithm     = "red",
  parameter int           Index         = 0,
  parameter int           DataWidth     = 256,
  parameter int           UserWidth     = 128,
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

  // A frame is announced at its first transfer, and its words come once it has been ruled on.
  input  logic                             arrival_i,
  input  aqm_oq_pkg::frame_t               arrival_frame_i,
  output logic                             ruled_o,
  input  logic                             used_i,
  input  logic                             valid_i,
  input  logic [DataWidth-1:0]             data_i,
  input  logic [DataWidth/8-1:0]           keep_i,
  input  logic                             last_i,
  input  logic                             bad_i,
  input  logic [UserWidth-17:0]            meta_i,
  input  aqm_oq_pkg::frame_t               frame_i,

  output logic [DataWidth-1:0]             tdata_o,
  output logic [DataWidth/8-1:0]           tkeep_o,
  output logic [UserWidth-1:0]             tuser_o,
  output logic                             tvalid_o,
  input  logic                             tready_i,
  output logic                             tlast_o,

  output logic                             sent_o,
  output logic                             stored_o,
  output logic                             dropped_o,
  output logic                             removed_o,
  output logic [15:0]                      removed_bytes_o
);

  localparam int KeepWidth  = DataWidth / 8;
  localparam int MetaWidth  = UserWidth - 16;
  localparam int Words      = BufferBytes / KeepWidth;
  localparam int FrameWidth = aqm_oq_pkg::FrameWidth;
  localparam int TimeWidth  = aqm_oq_pkg::TimeWidth;

  aqm_oq_pkg::settings_t settings;
  aqm_oq_pkg::settled_t  settled_q;
  aqm_oq_pkg::removed_t  removed;
  logic [15:0]           packets;
  logic [26:0]           bytes;
  logic [31:0]           average, probability;
  logic                  restart, written;
  logic [1:0]            unused_room;

  assign sent_o          = tvalid_o && tready_i && tlast_o;
  assign stored_o        = settled_q.stored;
  assign dropped_o       = settled_q.dropped;
  assign removed_o       = removed.valid;
  assign removed_bytes_o = removed.valid ? removed.length : '0;

  aqm_oq_port_registers #(.Index(Index), .BufferBytes(BufferBytes), .BufferPackets(BufferPackets)) u_registers (
    .clk_i, .rst_ni, .bus_i, .reply_o, .settings_o(settings), .restart_o(restart), .write_o(writing_o),
    .written_i(written), .settled_i(settled_q), .removed_i(removed), .packets_i(packets), .bytes_i(bytes),
    .average_i(average), .probability_i(probability)
  );

  // Asking the core.
  aqm_oq_pkg::frame_t   next, held, head;
  aqm_oq_pkg::tag_t     tag;
  aqm_oq_pkg::ruling_t  ruling, ruling_q;
  aqm_pkg::beat_t       beat;
  aqm_pkg::response_t   response;
  logic [TimeWidth-1:0] head_since;
  logic                 advance, next_valid, held_valid, reserved, counted, excess;
  logic                 commit, tick, idle, updating, resting, unread, unsent;
  logic                 head_valid, pop, head_drop, head_marked, asked;
  logic                 beat_valid, beat_ready, tag_room, response_valid, response_ready;
  logic                 departure_ruled, departure_used, departure_drop, departure_mark;

  aqm_pkg::write_t core_write;

  assign core_write.valid   = writing_o;
  assign core_write.address = 8'(bus_i.data);
  assign core_write.value   = value_i;
  assign asked              = !head_drop && settings.departures;

  aqm_oq_fifo #(.Width(FrameWidth), .Depth(aqm_oq_pkg::StagingDepth)) u_arrivals (
    .clk_i, .rst_ni, .push_i(arrival_i), .data_i(arrival_frame_i), .room_o(unused_room[0]),
    .valid_o(next_valid), .ready_i(advance), .data_o(next)
  );

  aqm_oq_ledger #(.BufferBytes(BufferBytes), .BufferWords(Words), .BufferPackets(BufferPackets)) u_ledger (
    .clk_i, .rst_ni, .limit_packets_i(settings.limit_packets), .limit_bytes_i(settings.limit_bytes),
    .advance_i(advance), .next_valid_i(next_valid), .next_i(next), .held_valid_o(held_valid), .held_o(held),
    .reserved_o(reserved), .counted_o(counted), .settled_i(settled_q), .pop_i(pop), .pop_length_i(head.length),
    .removed_i(removed), .packets_o(packets), .bytes_o(bytes), .excess_o(excess)
  );

  aqm_oq_timers u_timers (
    .clk_i, .rst_ni, .settings_i(settings), .restart_i(restart), .empty_i(packets == '0),
    .sending_i(unread || unsent), .sent_i(sent_o), .resting_i(resting), .advance_i(advance),
    .tick_o(tick), .commit_o(commit), .idle_o(idle), .updating_o(updating)
  );

  aqm_oq_beats u_beats (
    .clk_i, .rst_ni, .now_i, .obey_i(settings.enable), .tag_room_i(tag_room), .advance_o(advance),
    .write_i(core_write), .updating_i(updating), .written_o(written),
    .commit_i(commit), .tick_i(tick), .idle_i(idle), .packets_i(packets), .bytes_i(bytes),
    .arrival_i(held_valid), .frame_i(held), .reserved_i(reserved), .counted_i(counted),
    .departure_i(pop && asked), .head_valid_i(head_valid), .head_length_i(head.length),
    .head_ecn_i(head_marked ? aqm_pkg::Ce : head.header.ecn), .head_since_i(head_since),
    .valid_o(beat_valid), .ready_i(beat_ready), .beat_o(beat), .tag_o(tag)
  );

  // A module that does not exist stops every tool, and its name is the message.
  if (aqm_addr_pkg::queues(Algorithm) > 1) begin : gen_several_queues
    ALGORITHM_needs_several_queues_a_port_and_does_not_fit_this_block u_refused ();
  end

  aqm_core #(.Algorithm(Algorithm)) u_core (
    .clk_i, .rst_ni, .in_valid_i(beat_valid), .in_ready_o(beat_ready), .in_beat_i(beat),
    .out_valid_o(response_valid), .out_ready_i(response_ready), .out_response_o(response)
  );

  aqm_oq_rulings u_rulings (
    .clk_i, .rst_ni, .asked_i(beat_valid && beat_ready), .tag_i(tag), .tag_room_o(tag_room),
    .valid_i(response_valid), .ready_o(response_ready), .response_i(response),
    .arrival_valid_o(ruled_o), .arrival_ready_i(used_i), .arrival_o(ruling),
    .departure_valid_o(departure_ruled), .departure_ready_i(departure_used), .departure_drop_o(departure_drop),
    .departure_mark_o(departure_mark), .average_o(average), .probability_o(probability), .resting_o(resting)
  );

  // Storing. A frame joins the queue with its last transfer, so the link never waits for a word.
  logic [$clog2(Words)-1:0] address;
  logic [DataWidth-1:0]     data;
  logic [KeepWidth-1:0]     keep;
  logic [MetaWidth-1:0]     head_meta;
  logic                     ends, joins, read, marked_on_arrival;

  assign ends  = rst_ni && valid_i && last_i;
  assign joins = ends && ruling_q.keep && !bad_i;

  always_ff @(posedge clk_i) begin
    ruling_q          <= ruling;
    settled_q.stored  <= joins;
    settled_q.dropped <= ends && !joins;
    settled_q.ruling  <= ruling_q;
    settled_q.frame   <= frame_i;
  end

  aqm_oq_buffer #(.Width(KeepWidth + DataWidth), .Words(Words)) u_buffer (
    .clk_i, .rst_ni, .write_i(valid_i && ruling_q.keep), .data_i({keep_i, data_i}), .last_i, .bad_i,
    .read_i(read), .address_i(address), .data_o({keep, data})
  );

  aqm_oq_fifo #(.Width(TimeWidth + MetaWidth + FrameWidth + 1), .Depth(BufferPackets), .BlockRam(1)) u_queue (
    .clk_i, .rst_ni, .push_i(joins), .data_i({now_i, meta_i, frame_i, ruling_q.mark}), .room_o(unused_room[1]),
    .valid_o(head_valid), .ready_i(pop), .data_o({head_since, head_meta, head, marked_on_arrival})
  );

  // Sending.
  logic [MetaWidth-1:0] meta;
  aqm_oq_pkg::frame_t   frame;
  logic [11:0]          words_read, unused_words;
  logic [1:0]           position;
  logic                 reader_room, valid, last, marked;

  assign unused_words = frame.words;

  aqm_oq_head #(.BufferPackets(BufferPackets)) u_head (
    .clk_i, .rst_ni, .settled_i(settled_q), .excess_i(excess), .asking_i(settings.departures), .advance_i(advance),
    .room_i(reader_room), .words_read_i(words_read), .valid_i(head_valid), .frame_i(head),
    .marked_i(marked_on_arrival), .pop_o(pop), .drop_o(head_drop), .marked_o(head_marked)
  );

  aqm_oq_reader #(.MetaWidth(MetaWidth), .Words(Words)) u_reader (
    .clk_i, .rst_ni, .pop_i(pop), .meta_i(head_meta), .frame_i(head), .dropped_i(head_drop), .marked_i(head_marked),
    .asked_i(asked), .room_o(reader_room), .ruled_i(departure_ruled), .ruling_used_o(departure_used),
    .drop_i(departure_drop), .mark_i(departure_mark), .read_i(read), .valid_o(valid), .address_o(address),
    .position_o(position), .last_o(last), .meta_o(meta), .frame_o(frame), .marked_o(marked),
    .words_read_o(words_read), .removed_o(removed)
  );

  aqm_oq_egress #(.DataWidth(DataWidth), .UserWidth(UserWidth)) u_egress (
    .clk_i, .rst_ni, .read_o(read), .valid_i(valid), .position_i(position), .last_i(last), .user_i({meta, frame.length}),
    .header_i(frame.header), .marked_i(marked), .data_i(data), .keep_i(keep),
    .tdata_o, .tkeep_o, .tuser_o, .tvalid_o, .tready_i, .tlast_o
  );

  // The frames between the queue and the link, for the idle timer.
  aqm_oq_tally #(.Width($clog2(aqm_oq_pkg::LeavingDepth) + 1)) u_unread (
    .clk_i, .rst_ni, .up_i(pop), .down_i(removed.valid), .some_o(unread)
  );
  aqm_oq_tally #(.Width(3)) u_unsent (
    .clk_i, .rst_ni, .up_i(removed.valid && !removed.dropped), .down_i(sent_o), .some_o(unsent)
  );

`ifdef AQM_ASSERT
  StoredFrameHasSpace_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    settled_q.stored |-> settled_q.ruling.reserved);
  RulingIsUsedOnce_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    used_i |-> ruled_o);
`endif

endmodule
