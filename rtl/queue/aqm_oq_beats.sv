// Gathers what happens at a port in one clock into a beat for its core.
module aqm_oq_beats (
  input  logic                   clk_i,
  input  logic                   rst_ni,
  input  logic [31:0]            now_i,       // microseconds
  input  logic                   obey_i,
  input  logic                   open_i,      // a beat may be made in this clock
  output logic                   advance_o,   // this clock's events are taken

  // A write during a slow update would wait in the core, and hold up the arrivals behind it.
  input  aqm_pkg::write_t        write_i,
  input  logic                   updating_i,
  output logic                   written_o,

  input  logic                   commit_i,
  input  logic                   tick_i,
  input  logic                   idle_i,
  input  logic [15:0]            packets_i,
  input  logic [26:0]            bytes_i,
  input  logic [39:0]            sojourn_i,   // Q32.8 microseconds

  input  logic                   arrival_i,
  input  aqm_oq_pkg::frame_t     frame_i,
  input  logic                   reserved_i,
  input  logic                   counted_i,
  input  aqm_oq_pkg::departure_t departure_i,

  output logic                   valid_o,
  input  logic                   ready_i,
  output aqm_pkg::beat_t         beat_o,
  output aqm_oq_pkg::tag_t       tag_o
);

  logic [9:0]       from_queue;
  logic [7:0]       route;
  logic             output_free, writing, unused;
  aqm_pkg::beat_t   beat;
  aqm_oq_pkg::tag_t tag;

  assign unused = ^frame_i;

  assign output_free = !valid_o || ready_i;
  assign writing     = write_i.valid && !updating_i;
  assign advance_o   = output_free && open_i && !writing;
  assign written_o   = output_free && open_i && writing;

  // Outside a write, the address byte holds the discard flag and the high bits of the queue.
  assign from_queue = departure_i.from_queue;
  assign route      = {departure_i.discard, 5'd0, from_queue[9:8]};

  always_comb begin
    beat                      = '0;
    beat.flags.commit         = commit_i && !writing;
    beat.flags.tick           = tick_i && !writing;
    beat.flags.idle           = idle_i && !writing;
    beat.flags.departure      = departure_i.valid && !writing;
    beat.flags.arrival        = arrival_i && !writing;
    beat.flags.full           = arrival_i && !writing && !counted_i;
    beat.flags.write          = writing;
    beat.address              = writing ? write_i.address : route;
    beat.packets              = packets_i;
    beat.bytes                = bytes_i;
    beat.now                  = writing ? 32'(write_i.value) : now_i;
    beat.sojourn              = writing ? 32'(write_i.value >> 32) : sojourn_i[39:8];
    beat.arrival.length       = 20'(frame_i.length);
    beat.arrival.hash         = frame_i.hash;
    beat.arrival.ecn          = frame_i.header.ecn;
    beat.arrival.from_queue   = sojourn_i[7:0];
    beat.departure.length     = 20'(departure_i.length);
    beat.departure.hash       = departure_i.hash;
    beat.departure.ecn        = departure_i.ecn;
    beat.departure.from_queue = from_queue[7:0];
  end

  always_comb begin
    tag.write             = writing;
    tag.arrival           = beat.flags.arrival;
    tag.departure         = beat.flags.departure && !departure_i.discard;
    tag.obey              = obey_i;
    tag.reserved          = reserved_i;
    tag.counted           = counted_i;
    tag.arrival_capable   = frame_i.header.ecn != aqm_pkg::NotEct;
    tag.departure_capable = departure_i.ecn != aqm_pkg::NotEct;
  end

  always_ff @(posedge clk_i) begin
    if (output_free) begin
      beat_o <= beat;
      tag_o  <= tag;
    end
    if (!rst_ni) valid_o <= 1'b0;
    else if (output_free) begin
      valid_o <= open_i && (writing || commit_i || tick_i || idle_i || departure_i.valid || arrival_i);
    end
  end

`ifdef AQM_ASSERT
  BeatHoldsAnEvent_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    valid_o |-> beat_o.flags != '0);
`endif

endmodule
