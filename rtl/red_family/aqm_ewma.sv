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

  logic [31:0] sample, gain_s1_q, loss_n;
  logic [14:0] cut_bits, half_bit, round_bits_s1_q;
  logic        sampled, update_s1_q, round_up;

  aqm_sample u_sample (.beat_i, .in_bytes_i, .sample_o(sample));

  assign sampled  = beat_i.flags.arrival && (when_empty_i || beat_i.packets != '0);
  assign cut_bits = ~(15'h7fff << shift_i);
  assign half_bit = 15'h4000 >> ~shift_i;

  // The loss w*avg rounds to nearest, but up on an idle beat, so that decay reaches zero. It is
  // subtracted as its complement plus a carry, and rounding up withholds the carry.
  assign round_up = (average_o[14:0] & round_bits_s1_q) != '0;
  assign loss_n   = ~(average_o >> shift_i);

  always_ff @(posedge clk_i) begin
    gain_s1_q       <= beat_i.flags.idle ? '0 : sample >> shift_i;
    round_bits_s1_q <= beat_i.flags.idle ? cut_bits : half_bit;
    if (!rst_ni) begin
      update_s1_q <= 1'b0;
      average_o   <= '0;
    end else begin
      update_s1_q <= beat_i.flags.idle || sampled;
      if (update_s1_q) average_o <= average_o + gain_s1_q + loss_n + {31'd0, !round_up};
    end
  end

`ifdef AQM_ASSERT
  ZeroSampleNeverRaises_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    gain_s1_q == '0 |=> average_o <= $past(average_o));
  IdleAlwaysDecays_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    update_s1_q && $past(beat_i.flags.idle) && average_o != '0 |=> average_o < $past(average_o));
`endif

endmodule
