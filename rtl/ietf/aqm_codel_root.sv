// 1/sqrt(index * 4^exponent), from a table. An index of 0 acts as 1. No clock.
module aqm_codel_root (
  input  logic [2:0]  exponent_i,  // at most 5
  input  logic [6:0]  index_i,
  output logic [21:0] root_o       // Q1.21
);

  // 2^16/sqrt(n) to the nearest: the largest r up to 2^16 with (r - 1/2)^2 * n <= 2^32.
  function automatic logic [16:0] entry(input int n);
    logic [63:0] root, trial;
    root = 0;
    for (int place = 16; place >= 0; place--) begin
      trial = root | 64'd1 << place;
      if (trial <= 65536 && (2 * trial - 1) * (2 * trial - 1) * 64'(n) <= 64'd1 << 34) root = trial;
    end
    entry = root[16:0];
  endfunction

  (* rom_style = "logic" *) logic [16:0] roots[128];

  initial for (int n = 0; n < 128; n++) roots[n] = entry(n);

  assign root_o = {roots[index_i], 5'd0} >> exponent_i;

endmodule
