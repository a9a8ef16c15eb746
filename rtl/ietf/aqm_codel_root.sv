// 1/sqrt(index * 4^exponent), from a table. An index of 0 acts as 1. No clock.
module aqm_codel_root (
  input  logic [2:0]  exponent_i,  // at most 5
  input  logic [6:0]  index_i,
  output logic [21:0] root_o       // Q1.21
);

  // Entry n, from 2 up, is 2^16/sqrt(n) to the nearest: the largest r with (2r - 1)^2 * n <= 2^34.
  /* verilator coverage_off */  // It runs only at elaboration.
  function automatic logic [2047:0] roots_below(input int entries);
    logic [63:0] root, trial;
    roots_below = '0;
    for (int n = 2; n < entries; n++) begin
      root = 0;
      for (int place = 15; place >= 0; place--) begin
        trial = root | 64'd1 << place;
        if ((2 * trial - 1) * (2 * trial - 1) * 64'(n) <= 64'd1 << 34) root = trial;
      end
      roots_below[16*n+:16] = root[15:0];
    end
  endfunction
  /* verilator coverage_on */

  // Not a memory: synthesis would move the index's register behind it, into the control loop.
  localparam logic [2047:0] Roots = roots_below(128);

  assign root_o = {index_i[6:1] == '0, Roots[{index_i, 4'd0}+:16], 5'd0} >> exponent_i;

endmodule
