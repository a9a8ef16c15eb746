// RED's test u < p/(1 - count*p), for the counts 1, 2 and a guess. Three clocks.
//
// Multiplied out it is count*(u*p) + p - u > 0. With ns-2's `wait` it is u < p/(2 - count*p), so u
// counts twice, and there is no signal until count*p reaches 1.
module aqm_spacing_test (
  input  logic        clk_i,
  input  logic        waits_i,
  input  logic [15:0] random_i,       // u, Q0.16
  input  logic [16:0] probability_i,  // p, Q1.16, at most 1
  input  logic [15:0] guess_i,        // one clock after random_i
  output logic        hit_guess_o,
  output logic        hit_one_o,
  output logic        hit_two_o
);

  // The margin is p - u less one bit, signed Q3.16. Followed by ones it is p - u - 2^-32, which
  // turns "above zero" into a clear sign bit.
  logic [18:0] margin_s1_q, margin_s2_q;
  logic [16:0] probability_s1_q;
  logic [32:0] low_s2_q;          // the guess times each part of u*p
  logic [30:0] high_s2_q;
  logic [16:0] step_s2_q;         // u*p, Q0.17
  logic        sticky_s2_q;       // u*p has more below that
  logic [32:0] progress_s2_q;     // the guess times p, Q17.16
  logic        one_waited_s2_q;   // 1*p reaches 1
  logic        two_waited_s2_q;   // 2*p reaches 1

  // u*p, Q0.32. Without `keep`, Yosys may pack it into the DSP blocks that read it, and not into
  // the one that makes it, which costs 32 flip-flops.
  (* keep *) logic [31:0] step_s1_q;

  // A DSP block adds after it multiplies, so the guess's two sums take no logic.
  logic [34:0] low_sum;
  logic [31:0] guess_sum;
  logic [18:0] one_sum, two_sum;
  logic        unused_sums;

  assign low_sum     = 35'(low_s2_q) + {margin_s2_q, 16'hffff};
  assign guess_sum   = 32'(high_s2_q) + {{14{low_sum[34]}}, low_sum[34:17]};
  assign one_sum     = 19'(step_s2_q[16:1]) + margin_s2_q + 19'(step_s2_q[0] || sticky_s2_q);
  assign two_sum     = 19'(step_s2_q) + margin_s2_q + 19'(sticky_s2_q);
  assign unused_sums = ^{low_sum[16:0], guess_sum[30:0], one_sum[17:0], two_sum[17:0],
                         progress_s2_q[15:0]};

  always_ff @(posedge clk_i) begin
    margin_s1_q      <= 19'(probability_i) + ~(19'(random_i) << waits_i);
    step_s1_q        <= 32'(random_i) * 32'(probability_i);
    probability_s1_q <= probability_i;

    margin_s2_q     <= margin_s1_q;
    low_s2_q        <= 33'(guess_i) * 33'(step_s1_q[16:0]);
    high_s2_q       <= 31'(guess_i) * 31'(step_s1_q[31:17]);
    step_s2_q       <= step_s1_q[31:15];
    sticky_s2_q     <= step_s1_q[14:0] != '0;
    progress_s2_q   <= 33'(guess_i) * 33'(probability_s1_q);
    one_waited_s2_q <= probability_s1_q[16];
    two_waited_s2_q <= probability_s1_q[16:15] != '0;

    hit_guess_o <= !guess_sum[31] && (!waits_i || progress_s2_q[32:16] != '0);
    hit_one_o   <= !one_sum[18] && (!waits_i || one_waited_s2_q);
    hit_two_o   <= !two_sum[18] && (!waits_i || two_waited_s2_q);
  end

`ifdef AQM_ASSERT
  // Bit n: stage n + 1 holds a legal p. The pipeline has no reset, so this starts empty.
  logic [2:0] legal_q;

  initial legal_q = '0;
  always @(posedge clk_i) legal_q <= {legal_q[1:0], probability_i <= 17'h10000};

  HigherCountHitsToo_A: assert property (@(posedge clk_i)
    legal_q[2] && hit_one_o |-> hit_two_o);
`endif

endmodule
