// CoDel as RFC 8289 gives it, as a decision block. It shares nothing with aqm_codel: time is in
// units of 64 ns, and the control law takes a real root and a real division.
module codel #(
    parameter TARGET_US   = 5000,
    parameter INTERVAL_US = 100000,
    parameter MTU         = 1500
) (
    input             clk,
    input             rst,
    input             dequeue,
    input      [31:0] now,
    input      [31:0] sojourn,
    input      [23:0] backlog,  // bytes behind this packet
    input             ect,
    output reg        drop,     // one clock after dequeue
    output reg        mark
);

  localparam [31:0] TARGET   = TARGET_US * 1000 / 64;
  localparam [31:0] INTERVAL = INTERVAL_US * 1000 / 64;

  // INTERVAL / sqrt(n), with the root as Q8.8.
  function [31:0] gap(input [15:0] n);
    reg [15:0] root, trial;
    reg [39:0] quotient;
    integer    i;
    begin
      root = 0;
      for (i = 15; i >= 0; i = i - 1) begin
        trial = root | 16'd1 << i;
        if ({16'd0, trial} * {16'd0, trial} <= {n, 16'd0}) root = trial;
      end
      quotient = {INTERVAL, 8'd0} / {24'd0, root};
      gap      = quotient[31:0];
    end
  endfunction

  reg [31:0] first_above_time, drop_next;
  reg [15:0] count, lastcount;
  reg        above, dropping;

  // Times wrap, so only their differences are compared.
  wire signed [31:0] past_first = now - first_above_time;
  wire signed [31:0] past_next  = now - drop_next;

  wire        high       = sojourn >= TARGET && backlog > MTU;
  wire        ok_to_drop = high && above && past_first >= 0;
  wire        signal     = dequeue && ok_to_drop && (!dropping || past_next >= 0);
  wire [15:0] delta      = count - lastcount;
  wire        resumes    = delta > 1 && past_next < $signed(16 * INTERVAL);
  wire [15:0] next_count = dropping ? count + {15'd0, ~&count} : resumes ? delta : 16'd1;

  always @(posedge clk) begin
    drop <= signal && !ect;
    mark <= signal && ect;
    if (dequeue) begin
      above    <= high;
      dropping <= ok_to_drop;
      if (!above) first_above_time <= now + INTERVAL;
    end
    if (signal) begin
      count     <= next_count;
      drop_next <= (dropping ? drop_next : now) + gap(next_count);
      if (!dropping) lastcount <= next_count;
    end
    if (rst) begin
      above     <= 0;
      dropping  <= 0;
      count     <= 0;
      lastcount <= 0;
    end
  end

endmodule
