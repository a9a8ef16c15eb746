// PIE as Appendix B of RFC 8033 gives it, as a decision block. It shares nothing with aqm_pie: the
// delay is the latest departure's, an arrival renews the burst allowance, the probability is Q0.32
// and the random source is a xorshift.
module pie #(
    parameter TARGET_US    = 15000,
    parameter UPDATE_US    = 15000,   // the period of `update`
    parameter MAX_BURST_US = 150000,
    parameter ALPHA        = 537,     // 0.125 a second, as 2^-32 a microsecond
    parameter BETA         = 5369,    // 1.25
    parameter MEAN_PACKET  = 1040
) (
    input         clk,
    input         rst_n,
    input         update,
    input         dequeue,
    input  [23:0] sojourn,  // microseconds, with dequeue
    input         enqueue,
    input         full,
    input  [23:0] backlog,  // bytes
    input         ect,
    output        drop,     // in the clock of enqueue
    output        mark
);

  localparam signed [47:0] ONE = 48'sd1 <<< 32;

  reg signed [47:0] drop_prob, accu_prob, step, next_prob;
  reg signed [47:0] latest, qdelay_old, burst_allowance;
  reg        [31:0] random, shifted;

  wire signed [47:0] qdelay = backlog == 0 ? 48'sd0 : latest;

  always @* begin
    step = ALPHA * (qdelay - TARGET_US) + BETA * (qdelay - qdelay_old);
    if (drop_prob < ONE / 1000000) step = step / 2048;
    else if (drop_prob < ONE / 100000) step = step / 512;
    else if (drop_prob < ONE / 10000) step = step / 128;
    else if (drop_prob < ONE / 1000) step = step / 32;
    else if (drop_prob < ONE / 100) step = step / 8;
    else if (drop_prob < ONE / 10) step = step / 2;
    else if (step > ONE / 50) step = ONE / 50;
    next_prob = drop_prob + step;
    if (qdelay == 0 && qdelay_old == 0) next_prob = next_prob - next_prob / 50;
    if (next_prob < 0) next_prob = 0;
    if (next_prob > ONE) next_prob = ONE;

    shifted = random ^ random << 13;
    shifted = shifted ^ shifted >> 17;
    shifted = shifted ^ shifted << 5;
  end

  wire short_old = qdelay_old < TARGET_US / 2;
  wire spared    = burst_allowance > 0 || (short_old && drop_prob < ONE / 5) ||
                   backlog <= 2 * MEAN_PACKET;

  wire signed [47:0] accumulated = drop_prob == 0 ? 48'sd0 : accu_prob + drop_prob;

  wire drawn  = $signed({16'd0, random}) < drop_prob;
  wire signal = !spared && accumulated >= ONE * 85 / 100 && (drawn || accumulated >= ONE * 85 / 10);

  assign mark = !full && signal && ect && drop_prob < ONE / 10;
  assign drop = full || (signal && !mark);

  always @(posedge clk) begin
    if (dequeue) latest <= {24'd0, sojourn};
    if (update) begin
      drop_prob       <= next_prob;
      qdelay_old      <= qdelay;
      burst_allowance <= burst_allowance > UPDATE_US ? burst_allowance - UPDATE_US : 48'sd0;
    end
    if (enqueue) begin
      random <= shifted;
      if (full || signal) accu_prob <= 0;
      else if (!spared) accu_prob <= accumulated;
      if (drop_prob == 0 && qdelay < TARGET_US / 2 && short_old) burst_allowance <= MAX_BURST_US;
    end
    if (!rst_n) begin
      {drop_prob, accu_prob, latest, qdelay_old} <= 0;
      burst_allowance <= MAX_BURST_US;
      random          <= 32'h2545_f491;
    end
  end

endmodule
