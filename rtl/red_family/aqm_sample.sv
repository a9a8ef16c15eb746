// A beat's backlog as a level. 64 MiB is one bit too many, and saturates.
module aqm_sample (
  input  aqm_pkg::beat_t beat_i,
  input  logic           in_bytes_i,  // KiB, not packets
  output logic [31:0]    sample_o     // Q16.16
);

  logic [25:0] bytes;
  logic        too_many_bytes, unused_beat;

  assign unused_beat = ^beat_i;

  assign {too_many_bytes, bytes} = beat_i.bytes;
  assign sample_o = in_bytes_i ? {bytes | {26{too_many_bytes}}, 6'd0} : {beat_i.packets, 16'd0};

endmodule
