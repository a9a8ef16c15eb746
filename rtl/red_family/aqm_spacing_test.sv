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

  // `lead` is p - u less one bit, signed Q3.16. Followed by ones it is p - u - 2^-32, which turns
  // "above zero" into a clear sign bit.
  logic [18:0] lead_q, lead2_q;
  logic [31:0] step_q;         // u*p, Q0.32
  logic [32:0] low_q;          // the guess times each part of u*p
  logic [30:0] high_q;
  logic [16:0] coarse_q;       // u*p, Q0.17
  logic        fine_q;         // u*p has more below that
  logic [16:0] probability_q;
  logic [32:0] progress_q;     // the guess times p, Q17.16
  logic [1:0]  large_q;        // p reaches 1, and 1/2

  // A DSP block adds after it multiplies, so the guess's two sums take no logic.
  logic [34:0] low_sum;
  logic [31:0] guess_sum;
  logic [18:0] one_sum, two_sum;
  logic        unused_sums;

  assign low_sum     = 35'(low_q) + {lead2_q, 16'hffff};
  assign guess_sum   = 32'(high_q) + {{14{low_sum[34]}}, low_sum[34:17]};
  assign one_sum     = 19'(coarse_q[16:1]) + lead2_q + 19'(coarse_q[0] || fine_q);
  assign two_sum     = 19'(coarse_q) + lead2_q + 19'(fine_q);
  assign unused_sums = ^{low_sum[16:0], guess_sum[30:0], one_sum[17:0], two_sum[17:0], progress_q[15:0]};

  always_ff @(posedge clk_i) begin
    lead_q        <= 19'(probability_i) + ~(19'(random_i) << waits_i);
    step_q        <= 32'(random_i) * 32'(probability_i);
    probability_q <= probability_i;

    lead2_q    <= lead_q;
    low_q      <= 33'(guess_i) * 33'(step_q[16:0]);
    high_q     <= 31'(guess_i) * 31'(step_q[31:17]);
    coarse_q   <= step_q[31:15];
    fine_q     <= step_q[14:0] != '0;
    progress_q <= 33'(guess_i) * 33'(probability_q);
    large_q    <= {probability_q[16], probability_q[16:15] != '0};

    hit_guess_o <= !guess_sum[31] && (!waits_i || progress_q[32:16] != '0);
    hit_one_o   <= !one_sum[18] && (!waits_i || large_q[1]);
    hit_two_o   <= !two_sum[18] && (!waits_i || large_q[0]);
  end

endmodule
