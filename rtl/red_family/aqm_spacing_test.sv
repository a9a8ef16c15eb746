// RED's test u < p/(1 - count*p), exact at one arrival per clock. Three clocks.
//
// Multiplied out it is u - p < count*(u*p), where only `count` depends on earlier decisions. Those
// of the three beats ahead are unknown when the product starts, so both cases are worked out:
//  - if none of them restarts the count, it is today's count plus their arrivals;
//  - if one does, the count is at most 4, and shifts and one sum give those products.
// The true count then picks the answer, so the loop holds no multiplier.
module aqm_spacing_test (
  input  logic        clk_i,
  input  logic [15:0] random_i,       // u, Q0.16
  input  logic [16:0] probability_i,  // p, Q1.16, at most 1
  input  logic [1:0]  ahead_i,        // arrivals among the three beats ahead
  input  logic [15:0] count_i,        // as it stands, for the beat that hit_o is about
  output logic        hit_o
);

  logic [16:0] excess_q;                    // u - p, signed Q1.16
  logic [15:0] excess2_q;
  logic [31:0] step_q;                      // u*p, Q0.32
  logic [16:0] guess_q;                     // past 65,535 every count gives the same answer
  logic [32:0] far_high_q, far_low_q;       // guess times each half of u*p
  logic [33:0] three_steps_q;
  logic [18:0] far_margin;
  logic [1:0]  sure_q;                      // u < p: a hit at any count
  logic        one_q, two_q, four_q, far_q, unused_margin;
  logic [4:1]  near_q;

  // u - p - ceil(guess*u*p), Q.16. A product of 1 or more is a hit without it.
  assign far_margin    = 19'(excess2_q) - 19'(far_high_q[15:0]) - 19'(far_low_q[32:16]) - 19'(far_low_q[15:0] != '0);
  assign unused_margin = ^far_margin[17:0];

  always_ff @(posedge clk_i) begin
    excess_q <= {1'b0, random_i} - probability_i;
    step_q   <= 32'(random_i) * 32'(probability_i);
    guess_q  <= 17'(count_i) + 17'(ahead_i);

    sure_q        <= {sure_q[0], excess_q[16]};
    excess2_q     <= excess_q[15:0];
    far_high_q    <= 33'(guess_q) * 33'(step_q[31:16]);
    far_low_q     <= 33'(guess_q) * 33'(step_q[15:0]);
    three_steps_q <= {2'd0, step_q} + {1'b0, step_q, 1'b0};
    one_q         <= {excess_q[15:0], 16'd0} < step_q;
    two_q         <= {1'b0, excess_q[15:0], 15'd0} < step_q;
    four_q        <= {2'd0, excess_q[15:0], 14'd0} < step_q;

    near_q <= {four_q, {2'd0, excess2_q, 16'd0} < three_steps_q, two_q, one_q};
    far_q  <= far_margin[18] || far_high_q[32:16] != '0;
  end

  always_comb begin
    case (count_i)
      16'd0:   hit_o = sure_q[1];
      16'd1:   hit_o = sure_q[1] || near_q[1];
      16'd2:   hit_o = sure_q[1] || near_q[2];
      16'd3:   hit_o = sure_q[1] || near_q[3];
      16'd4:   hit_o = sure_q[1] || near_q[4];
      default: hit_o = sure_q[1] || far_q;
    endcase
  end

endmodule
