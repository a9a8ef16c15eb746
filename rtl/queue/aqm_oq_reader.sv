// Takes the packets that have left a port's queue, in order. It reads each from the buffer at a
// word a clock, or skips a dropped one in a single clock.
module aqm_oq_reader #(
  parameter int MetaWidth = 112,
  parameter int Slack     = 4     // pops that may follow the fall of room_o
) (
  input  logic                     clk_i,
  input  logic                     rst_ni,

  input  logic                     pop_i,
  input  logic [MetaWidth-1:0]     meta_i,
  input  aqm_oq_pkg::frame_t       frame_i,
  input  logic                     dropped_i,
  input  logic                     marked_i,
  input  logic                     asked_i,        // it waits for a ruling
  output logic                     room_o,

  input  logic                     ruled_i,
  output logic                     ruling_used_o,
  input  logic                     drop_i,
  input  logic                     mark_i,

  input  logic                     read_i,         // the word below is taken
  output logic                     valid_o,
  output logic                     step_o,         // the store's address moves on,
  output logic [15:0]              stride_o,       // by so many words,
  output logic                     finish_o,       // and that ends the frame
  output logic [5:0]               position_o,     // of the word in its frame, saturating
  output logic                     last_o,
  output logic [MetaWidth-1:0]     meta_o,
  output aqm_oq_pkg::frame_t       frame_o,
  output logic                     marked_o,

  output logic [15:0]              words_read_o,   // or skipped, of packets popped to be sent
  output aqm_oq_pkg::removed_t     removed_o
);

  localparam int Width = MetaWidth + aqm_oq_pkg::FrameWidth + 3;

  logic [Width-1:0]     popped_q;
  logic [MetaWidth-1:0] meta;
  aqm_oq_pkg::frame_t   frame;
  logic [15:0]          left_q;
  logic                 push_q, waiting, dropped, marked, asked;
  logic                 busy_q, skip_q, unwanted_q, free, take;

  aqm_oq_fifo #(.Width(Width), .Depth(aqm_oq_pkg::LeavingDepth), .Slack(Slack)) u_leaving (
    .clk_i, .rst_ni, .room_o, .push_i(push_q), .data_i(popped_q),
    .valid_o(waiting), .ready_i(take), .data_o({meta, frame, dropped, marked, asked})
  );

  assign valid_o       = busy_q && !skip_q;
  assign step_o        = busy_q && (skip_q || read_i);
  assign finish_o      = busy_q && (skip_q || (read_i && last_o));
  assign free          = !busy_q || finish_o;
  assign take          = free && waiting && (!asked || ruled_i);
  assign ruling_used_o = take && asked;
  assign stride_o      = skip_q ? frame_o.words : 16'd1;

  always_ff @(posedge clk_i) begin
    popped_q <= {meta_i, frame_i, dropped_i, marked_i, asked_i};
    if (free) begin
      meta_o     <= meta;
      frame_o    <= frame;
      unwanted_q <= dropped;
      skip_q     <= dropped || (asked && drop_i);
      marked_o   <= marked || (asked && mark_i);
      left_q     <= frame.words;
      last_o     <= frame.words == 16'd1;
      position_o <= '0;
    end else if (read_i) begin
      left_q     <= left_q - 1'b1;
      last_o     <= left_q == 16'd2;
      position_o <= position_o + 6'(position_o != '1);
    end
    removed_o.valid   <= rst_ni && finish_o;
    removed_o.dropped <= skip_q;
    removed_o.marked  <= marked_o && !skip_q;
    removed_o.length  <= frame_o.length;
    removed_o.words   <= frame_o.words;
    words_read_o      <= rst_ni && step_o && !unwanted_q ? stride_o : '0;
    if (!rst_ni) begin
      push_q <= 1'b0;
      busy_q <= 1'b0;
    end else begin
      push_q <= pop_i;
      if (free) busy_q <= take;
    end
  end

`ifdef AQM_ASSERT
  LastMeansOneWordLeft_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    busy_q |-> left_q != '0 && last_o == (left_q == 16'd1));
`endif

endmodule
