// The random source: a Fibonacci LFSR with the primitive polynomial x^32 + x^30 + x^26 + x^25 + 1.
//
// Each draw takes 16 steps, so successive draws share no bits. Register 31 restarts it. The
// all-zero state would lock it up, so reset and a seed of zero both give 1.
module aqm_lfsr (
  input  logic            clk_i,
  input  logic            rst_ni,
  input  aqm_pkg::write_t write_i,
  input  logic            draw_i,
  output logic [15:0]     random_o  // Q0.16, from the clock after draw_i
);

  // The contract fixes this address, so a core of your own needs no aqm_addr_pkg for it.
  localparam logic [7:0] SeedAddress = 8'd31;

  logic [31:0] state_q, seed;
  logic [15:0] feedback;
  logic [31:0] unused_high;

  assign {unused_high, seed} = write_i.value;

  // No tap is nearer than 16, so none of the 16 new bits depends on another.
  assign feedback = state_q[31:16] ^ state_q[29:14] ^ state_q[25:10] ^ state_q[24:9];

  always_ff @(posedge clk_i) begin
    if (!rst_ni) state_q <= 32'd1;
    else if (write_i.valid && write_i.address == SeedAddress) state_q <= seed | 32'(seed == '0);
    else if (draw_i) state_q <= {state_q[15:0], feedback};
  end

  assign random_o = state_q[15:0];

`ifdef AQM_ASSERT
  NeverLocksUp_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    state_q != '0);
`endif

endmodule
