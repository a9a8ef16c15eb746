// The step of PIE's and PI2's controller, one bit of both gains per clock:
//   step = (alpha*(delay - target) + beta*(delay - previous)) / 2^damping, rounded down.
//
// step_o is valid from 48 clocks after tick_i, and done_o leaves 8 more for applying it.
module aqm_delay_pi (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  aqm_pkg::write_t    write_i,
  input  logic               tick_i,
  input  logic [31:0]        sojourn_i,
  input  logic [3:0]         damping_i,   // at most 11; steady during an update
  output logic [23:0]        target_o,    // microseconds, like the next two
  output logic [23:0]        delay_o,
  output logic [23:0]        previous_o,  // takes delay_o at done_o
  output logic signed [32:0] step_o,      // Q2.31, saturated
  output logic               done_o       // 58 clocks after tick_i
);

  localparam logic [5:0] Rest = 6'd57;

  logic [31:0] alpha, beta;  // per microsecond, in units of 2^-40

  aqm_register #(.Address(0), .Width(24)) u_target (.clk_i, .rst_ni, .write_i, .value_o(target_o));
  aqm_register #(.Address(1), .Width(32)) u_alpha (.clk_i, .rst_ni, .write_i, .value_o(alpha));
  aqm_register #(.Address(2), .Width(32)) u_beta (.clk_i, .rst_ni, .write_i, .value_o(beta));

  aqm_delay_sample u_sample (.clk_i, .rst_ni, .sample_i(tick_i), .sojourn_i, .delay_o);

  logic [5:0]  place_q;
  logic        alpha_q, beta_q, shifting_q;
  logic [24:0] error_q, change_q;  // two's complement, like the rest
  logic [25:0] term_q, high_q;
  logic [26:0] sum;
  logic [22:0] low_q;
  logic [16:0] top;

  assign sum = {high_q[25], high_q} + {term_q[25], term_q};
  assign top = high_q[25:9];

  // After 32 halvings {high_q, low_q} is the sum of products in Q.31. Damping is just more of them.
  always_ff @(posedge clk_i) begin
    error_q    <= 25'(delay_o) - 25'(target_o);
    change_q   <= 25'(delay_o) - 25'(previous_o);
    alpha_q    <= !place_q[5] && alpha[place_q[4:0]];
    beta_q     <= !place_q[5] && beta[place_q[4:0]];
    term_q     <= (alpha_q ? {error_q[24], error_q} : '0) + (beta_q ? {change_q[24], change_q} : '0);
    shifting_q <= place_q != '0 && (!place_q[5] || place_q[4:0] <= 5'(damping_i));

    if (tick_i) high_q <= '0;
    else if (shifting_q) {high_q, low_q} <= {sum, low_q[22:1]};

    step_o <= top == '0 || top == '1 ? {high_q[9:0], low_q} : {top[16], {32{!top[16]}}};
  end

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      place_q    <= Rest;
      done_o     <= 1'b0;
      previous_o <= '0;
    end else begin
      if (tick_i) place_q <= '0;
      else if (place_q != Rest) place_q <= place_q + 6'd1;
      done_o <= place_q == Rest - 6'd1;
      if (done_o) previous_o <= delay_o;
    end
  end

endmodule
