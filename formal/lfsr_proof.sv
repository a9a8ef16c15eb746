// The random source never locks up, whatever is written to it and whenever it is drawn from.
module lfsr_proof (
  input logic            clk_i,
  input logic            rst_ni,
  input aqm_pkg::write_t write_i,
  input logic            draw_i
);

  logic        rst_n, started, drew_q, zero_seed_q;
  logic [31:0] before_q;

  (* hierconn *) logic [31:0] \u_lfsr.state_q ;

  proof_reset u_reset (.clk_i, .rst_ni, .rst_no(rst_n), .started_o(started));
  aqm_lfsr u_lfsr (.clk_i, .rst_ni(rst_n), .write_i, .draw_i, .random_o());

  always_ff @(posedge clk_i) begin
    before_q    <= \u_lfsr.state_q ;
    drew_q      <= rst_n && draw_i && !write_i.valid;
    zero_seed_q <= rst_n && write_i.valid && write_i.address == 8'd31 && write_i.value[31:0] == '0;
  end

  (* keep *) logic violates_lfsr, reaches_lfsr_draw, reaches_lfsr_zero_seed;

  assign violates_lfsr          = started && (\u_lfsr.state_q == '0 || drew_q && \u_lfsr.state_q == before_q);
  assign reaches_lfsr_draw      = started && drew_q;
  assign reaches_lfsr_zero_seed = started && zero_seed_q;

endmodule
