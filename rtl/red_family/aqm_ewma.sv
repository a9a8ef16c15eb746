// The average of the backlog: avg += w*(q - avg), with w = 2^-shift. Two clocks.
//
// It is worked as avg + w*q - w*avg. The first product is outside the loop, which leaves a shift
// and one sum inside it. An idle beat averages in a zero, in place of its arrival's sample.
module aqm_ewma (
  input  logic           clk_i,
  input  logic           rst_ni,
  input  aqm_pkg::beat_t beat_i,
  input  logic [3:0]     shift_i,
  input  logic           in_bytes_i,    // average KiB, not packets
  input  logic           when_empty_i,  // an arrival at an empty queue is a sample too
  output logic [31:0]    average_o      // Q16.16
);

  logic [31:0] sample, gain_q, kept;
  logic [14:0] cut_bits, half_bit, round_bits_q;
  logic        update_q, round_up;

  aqm_sample u_sample (.beat_i, .in_bytes_i, .sample_o(sample));

  assign cut_bits = ~(15'h7fff << shift_i);
  assign half_bit = 15'h4000 >> ~shift_i;

  // w*avg rounds to nearest, but up on an idle beat, so that decay reaches zero.
  assign round_up = (average_o[14:0] & round_bits_q) != '0;
  assign kept     = ~(average_o >> shift_i);

  always_ff @(posedge clk_i) begin
    gain_q       <= beat_i.flags.idle ? '0 : sample >> shift_i;
    round_bits_q <= beat_i.flags.idle ? cut_bits : half_bit;
    if (!rst_ni) begin
      update_q  <= 1'b0;
      average_o <= '0;
    end else begin
      update_q <= beat_i.flags.idle || (beat_i.flags.arrival && (when_empty_i || beat_i.packets != '0));
      if (update_q) average_o <= average_o + gain_q + kept + {31'd0, !round_up};
    end
  end

endmodule
