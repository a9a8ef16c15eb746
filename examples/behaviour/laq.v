// LaQ as a decision block: p = L + gamma*(q - target), where L smooths the loss ratio of the latest
// M periods. It shares nothing with aqm_laq: fractions have 12 bits, the periods are a shift
// register, and a 23-bit LFSR runs on every clock.
module laq #(
    parameter TARGET = 40,
    parameter GAMMA  = 82,   // 0.02, as Q0.12
    parameter W_M    = 410,  // 0.1
    parameter M      = 10
) (
    input            clk,
    input            rst,
    input            sample,
    input            packet,
    input            full,
    input      [9:0] qlen,
    output reg       drop     // two clocks after packet
);

  reg [31:0]     arrivals, drops;          // of this period
  reg [32*M-1:0] past_arrivals, past_drops;
  reg [31:0]     all_arrivals, all_drops, ratio, loss, smoothed;
  reg [22:0]     lfsr, stepped;
  reg [12:0]     probability;
  reg            dropped;
  integer        i, sum;

  wire drops_this = packet && (full || {1'b0, lfsr[11:0]} < probability);

  always @* begin
    stepped = lfsr;
    for (i = 0; i < 12; i = i + 1) stepped = {stepped[21:0], stepped[22] ^ stepped[17]};
  end

  // With the period that a sample ends, and without the oldest.
  wire [31:0] window_arrivals = all_arrivals + arrivals - past_arrivals[32*M-1-:32];
  wire [31:0] window_drops    = all_drops + drops - past_drops[32*M-1-:32];

  always @* begin
    ratio    = window_arrivals == 0 ? 0 : (window_drops << 12) / window_arrivals;
    smoothed = (W_M * loss + (4096 - W_M) * ratio + 2048) >> 12;
    sum      = $signed(smoothed) + GAMMA * ($signed({22'd0, qlen}) - TARGET);
  end

  always @(posedge clk) begin
    lfsr    <= stepped;
    dropped <= drops_this;
    drop    <= dropped;
    if (packet) arrivals <= arrivals + 1;
    if (drops_this) drops <= drops + 1;
    if (sample) begin
      past_arrivals <= {past_arrivals[32*M-33:0], arrivals};
      past_drops    <= {past_drops[32*M-33:0], drops};
      all_arrivals  <= window_arrivals;
      all_drops     <= window_drops;
      arrivals      <= 0;
      drops         <= 0;
      loss          <= smoothed;
      probability   <= sum < 0 ? 13'd0 : sum > 4096 ? 13'd4096 : sum[12:0];
    end
    if (rst) begin
      {arrivals, drops, past_arrivals, past_drops, all_arrivals, all_drops, loss, probability} <= 0;
      lfsr <= 23'h5a_c3e1;
    end
  end

endmodule
