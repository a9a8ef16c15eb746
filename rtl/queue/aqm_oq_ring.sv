// The store of a port with one queue: frames lie in a ring, in order. It takes a frame a clock.
//
// A frame's words come once the core has ruled on it, so a tail drop never enters the ring. The
// frame joins the queue with its last word, so the link never waits for one.
module aqm_oq_ring #(
  parameter int Width     = 288,   // of a word
  parameter int MetaWidth = 112,
  parameter int Words     = 2048,
  parameter int Slots     = 512
) (
  input  logic                             clk_i,
  input  logic                             rst_ni,
  input  logic [aqm_oq_pkg::TimeWidth-1:0] now_i,

  input  logic [15:0]                      upcoming_words_i,
  input  logic [15:0]                      held_words_i,
  output logic                             has_space_o,
  input  logic                             reserve_i,

  input  aqm_oq_pkg::ruling_t              ruling_i,      // a clock before its frame's words
  input  logic                             valid_i,
  input  logic [Width-1:0]                 word_i,
  input  logic                             last_i,
  input  logic                             bad_i,
  input  logic [MetaWidth-1:0]             meta_i,
  input  aqm_oq_pkg::frame_t               frame_i,
  output aqm_oq_pkg::settled_t             settled_o,

  // The core hears of a pop two clocks later, by when the backlog is without it.
  input  logic                             excess_i,
  input  logic                             asking_i,
  input  logic                             advance_i,
  output aqm_oq_pkg::departure_t           departure_o,
  output logic [39:0]                      sojourn_o,

  input  logic                             room_i,
  output logic                             pop_o,
  output logic [MetaWidth-1:0]             head_meta_o,
  output aqm_oq_pkg::frame_t               head_o,
  output logic                             drop_o,
  output logic                             marked_o,
  output logic                             asked_o,

  input  logic                             step_i,        // the reader moves on,
  input  logic [15:0]                      stride_i,      // by so many words
  input  logic [15:0]                      words_read_i,
  input  aqm_oq_pkg::removed_t             removed_i,
  input  logic                             read_i,
  output logic [Width-1:0]                 word_o
);

  localparam int TimeWidth    = aqm_oq_pkg::TimeWidth;
  localparam int AddressWidth = $clog2(Words);

  aqm_oq_pkg::ruling_t     ruling_q;
  aqm_oq_pkg::departure_t  departure, departure_s1_q;
  logic [AddressWidth-1:0] address_q, unused_write_address;
  logic [TimeWidth-1:0]    head_since;
  logic                    ends, joins, head_valid, marked_on_arrival, unused_room, unused_stride;

  assign unused_stride = ^stride_i;

  assign ends    = rst_ni && valid_i && last_i;
  assign joins   = ends && ruling_q.keep && !bad_i;
  assign asked_o = !drop_o && asking_i;

  aqm_oq_space #(.Words(Words), .Slots(Slots)) u_space (
    .clk_i, .rst_ni, .upcoming_words_i, .held_words_i, .has_space_o, .reserve_i, .settled_i(settled_o),
    .pop_i(pop_o), .removed_i
  );

  aqm_oq_buffer #(.Width(Width), .Words(Words)) u_buffer (
    .clk_i, .rst_ni, .write_i(valid_i && ruling_q.keep), .data_i(word_i), .last_i, .bad_i,
    .write_address_o(unused_write_address), .read_i, .address_i(address_q), .data_o(word_o)
  );

  aqm_oq_fifo #(.Width(TimeWidth + MetaWidth + aqm_oq_pkg::FrameWidth + 1), .Depth(Slots), .BlockRam(1)) u_queue (
    .clk_i, .rst_ni, .push_i(joins), .data_i({now_i, meta_i, frame_i, ruling_q.mark}), .room_o(unused_room),
    .valid_o(head_valid), .ready_i(pop_o), .data_o({head_since, head_meta_o, head_o, marked_on_arrival})
  );

  aqm_oq_head #(.BufferPackets(Slots)) u_head (
    .clk_i, .rst_ni, .settled_i(settled_o), .excess_i, .asking_i, .advance_i, .room_i, .words_read_i,
    .valid_i(head_valid), .frame_i(head_o), .marked_i(marked_on_arrival), .pop_o, .drop_o, .marked_o
  );

  aqm_oq_sojourn u_sojourn (
    .clk_i, .step_i(advance_i), .now_i, .valid_i(head_valid), .since_i(head_since), .sojourn_o
  );

  always_comb begin
    departure        = '0;
    departure.valid  = pop_o && asked_o;
    departure.length = head_o.length;
    departure.hash   = head_o.hash;
    departure.ecn    = marked_o ? aqm_pkg::Ce : head_o.header.ecn;
  end

  always_ff @(posedge clk_i) begin
    ruling_q          <= ruling_i;
    settled_o.stored  <= joins;
    settled_o.dropped <= ends && !joins;
    settled_o.ruling  <= ruling_q;
    settled_o.frame   <= frame_i;
    if (advance_i) begin
      departure_s1_q <= departure;
      departure_o    <= departure_s1_q;
    end
    if (!rst_ni) begin
      departure_s1_q.valid <= 1'b0;
      departure_o.valid    <= 1'b0;
      address_q            <= '0;
    end else if (step_i) begin
      address_q <= address_q + AddressWidth'(stride_i);
    end
  end

`ifdef AQM_ASSERT
  StoredFrameHasSpace_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    settled_o.stored |-> settled_o.ruling.reserved);
  DepartureIsTaken_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    departure.valid |-> advance_i);
`endif

endmodule
