// Holds each frame until it is whole, so that its length is known at its first word.
//
// It never refuses a word. It empties as fast as it fills, so it loses a frame only if room_i stays
// low, or if hundreds of frames under 64 bytes follow a long one. That is an overrun.
module aqm_axis_frame_fifo #(
  parameter int Width     = 72,   // of a word
  parameter int MostWords = 1152  // of a frame
) (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               valid_i,
  input  logic [Width-1:0]   word_i,
  input  logic               last_i,
  input  logic               bad_i,     // these two with last_i
  input  aqm_oq_pkg::frame_t frame_i,
  output logic               overrun_o,

  input  logic               room_i,    // up to 2 more words follow its fall
  output logic               valid_o,
  output logic [Width-1:0]   word_o,
  output logic               first_o,
  output logic               last_o,
  output aqm_oq_pkg::frame_t frame_o
);

  // Words that come while a whole frame waits to be read, with those that crowded_q does not count yet.
  localparam int Margin       = 16;
  localparam int AddressWidth = $clog2(MostWords + Margin);
  localparam int Words        = 2 ** AddressWidth;
  localparam int Frames       = Words < 512 ? Words : 512;

  logic [AddressWidth-1:0] write_address, read_address_q, fill;
  logic                    crowded_q, lost_q, lost, has_slot, ends;

  assign fill = write_address - read_address_q;
  assign lost = lost_q || crowded_q || !has_slot;
  assign ends = valid_i && last_i && !bad_i;

  // The last word of a lost frame is still written, since that takes the frame back.
  aqm_oq_buffer #(.Width(Width), .Words(Words)) u_words (
    .clk_i, .rst_ni, .write_i(valid_i && (last_i || !lost)), .data_i(word_i), .last_i, .bad_i(bad_i || lost),
    .write_address_o(write_address), .read_i(1'b1), .address_i(read_address_q), .data_o(word_o)
  );

  aqm_oq_pkg::frame_t next, frame_q;
  logic [15:0]        left_q;
  logic               has_next, busy_q, first_q, last_q, step, free;

  assign step = busy_q && room_i;
  assign free = !busy_q || (room_i && last_q);

  aqm_oq_fifo #(.Width(aqm_oq_pkg::FrameWidth), .Depth(Frames), .BlockRam(1)) u_frames (
    .clk_i, .rst_ni, .push_i(ends && !lost), .data_i(frame_i), .room_o(has_slot),
    .valid_o(has_next), .ready_i(free), .data_o(next)
  );

  always_ff @(posedge clk_i) begin
    if (free) begin
      frame_q <= next;
      left_q  <= next.words;
      first_q <= 1'b1;
      last_q  <= next.words == 16'd1;
    end else if (room_i) begin
      left_q  <= left_q - 1'b1;
      first_q <= 1'b0;
      last_q  <= left_q == 16'd2;
    end
    if (!rst_ni) begin
      {crowded_q, lost_q, overrun_o, busy_q, read_address_q} <= '0;
    end else begin
      crowded_q <= fill >= AddressWidth'(Words - 4);
      overrun_o <= ends && lost;
      if (valid_i) lost_q <= lost && !last_i;
      if (free) busy_q <= has_next;
      if (step) read_address_q <= read_address_q + 1'b1;
    end
  end

  aqm_flag_delay #(.Clocks(2)) u_valid (.clk_i, .rst_ni, .flag_i(step), .flag_o(valid_o));
  aqm_delay #(.Width(aqm_oq_pkg::FrameWidth + 2), .Clocks(2)) u_frame (
    .clk_i, .data_i({frame_q, first_q, last_q}), .data_o({frame_o, first_o, last_o})
  );

`ifdef AQM_ASSERT
  ReadsOnlyWhatWasWritten_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    busy_q |-> fill != '0);
  NeverFills_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    fill != '1);
`endif

endmodule
