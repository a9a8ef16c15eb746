// Gathers what happens at a port in one clock into a beat for its core.
module aqm_oq_beats (
  input  logic                            clk_i,
  input  logic                            rst_ni,
  input  logic [aqm_oq_pkg::TimeWidth-1:0] now_i,
  input  logic                            obey_i,
  input  logic                            tag_room_i,
  output logic                            advance_o,   // this clock's events are taken

  // A write during a slow update would wait in the core, and hold up the arrivals behind it.
  input  aqm_pkg::write_t                 write_i,
  input  logic                            updating_i,
  output logic                            written_o,

  input  logic                            commit_i,
  input  logic                            tick_i,
  input  logic                            idle_i,
  input  logic [15:0]                     packets_i,
  input  logic [26:0]                     bytes_i,

  input  logic                            arrival_i,
  input  aqm_oq_pkg::frame_t              frame_i,
  input  logic                            reserved_i,
  input  logic                            counted_i,

  // The head's side takes two clocks more, by when the backlog is without the departure.
  input  logic                            departure_i,
  input  logic                            head_valid_i,
  input  logic [15:0]                     head_length_i,
  input  logic [1:0]                      head_ecn_i,
  input  logic [aqm_oq_pkg::TimeWidth-1:0] head_since_i,

  output logic                            valid_o,
  input  logic                            ready_i,
  output aqm_pkg::beat_t                  beat_o,
  output aqm_oq_pkg::tag_t                tag_o
);

  localparam int TimeWidth = aqm_oq_pkg::TimeWidth;

  logic [TimeWidth-1:0] age_s1_q;
  logic [31:0]          sojourn_s2_q;
  logic [15:0]          length_s1_q, length_s2_q;
  logic [1:0]           ecn_s1_q, ecn_s2_q;
  logic                 head_valid_s1_q, departure_s1_q, departure_s2_q;
  logic                 output_free, writing, unused;
  aqm_pkg::beat_t       beat;
  aqm_oq_pkg::tag_t     tag;

  assign unused = ^frame_i;

  assign output_free = !valid_o || ready_i;
  assign writing     = write_i.valid && !updating_i;
  assign advance_o   = output_free && tag_room_i && !writing;
  assign written_o   = output_free && tag_room_i && writing;

  always_comb begin
    beat                  = '0;
    beat.flags.commit     = commit_i && !writing;
    beat.flags.tick       = tick_i && !writing;
    beat.flags.idle       = idle_i && !writing;
    beat.flags.departure  = departure_s2_q && !writing;
    beat.flags.arrival    = arrival_i && !writing;
    beat.flags.full       = arrival_i && !writing && !counted_i;
    beat.flags.write      = writing;
    beat.address          = writing ? write_i.address : '0;
    beat.packets          = packets_i;
    beat.bytes            = bytes_i;
    beat.now              = writing ? 32'(write_i.value) : now_i[31:0];
    beat.sojourn          = writing ? 32'(write_i.value >> 32) : sojourn_s2_q;
    beat.arrival.length   = 20'(frame_i.length);
    beat.arrival.ecn      = frame_i.header.ecn;
    beat.departure.length = 20'(length_s2_q);
    beat.departure.ecn    = ecn_s2_q;
  end

  always_comb begin
    tag.write             = writing;
    tag.arrival           = beat.flags.arrival;
    tag.departure         = beat.flags.departure;
    tag.obey              = obey_i;
    tag.reserved          = reserved_i;
    tag.counted           = counted_i;
    tag.arrival_capable   = frame_i.header.ecn != aqm_pkg::NotEct;
    tag.departure_capable = ecn_s2_q != aqm_pkg::NotEct;
  end

  always_ff @(posedge clk_i) begin
    if (advance_o) begin
      head_valid_s1_q <= head_valid_i;
      length_s1_q     <= head_length_i;
      ecn_s1_q        <= head_ecn_i;
      age_s1_q        <= now_i - head_since_i;
      length_s2_q     <= length_s1_q;
      ecn_s2_q        <= ecn_s1_q;
      sojourn_s2_q    <= !head_valid_s1_q ? '0 : age_s1_q[TimeWidth-1:32] != '0 ? '1 : age_s1_q[31:0];
    end
    if (output_free) begin
      beat_o <= beat;
      tag_o  <= tag;
    end
    if (!rst_ni) begin
      valid_o        <= 1'b0;
      departure_s1_q <= 1'b0;
      departure_s2_q <= 1'b0;
    end else begin
      if (output_free) begin
        valid_o <= tag_room_i && (writing || commit_i || tick_i || idle_i || departure_s2_q || arrival_i);
      end
      if (advance_o) begin
        departure_s1_q <= departure_i;
        departure_s2_q <= departure_s1_q;
      end
    end
  end

`ifdef AQM_ASSERT
  DepartureIsTaken_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    departure_i |-> advance_o && head_valid_i);
  BeatHoldsAnEvent_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    valid_o |-> beat_o.flags != '0);
`endif

endmodule
