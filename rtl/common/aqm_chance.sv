// Signals each packet with one probability, independently: when u < p. Two clocks.
module aqm_chance (
  input  logic            clk_i,
  input  logic            rst_ni,
  input  aqm_pkg::write_t write_i,
  input  logic            packet_i,       // there is a packet to decide on; it draws even if full_i
  input  logic            full_i,
  input  logic            marks_i,        // a signal marks this packet, and does not drop it
  input  logic [16:0]     probability_i,  // Q1.16; one clock after packet_i
  output logic [7:0]      decision_o
);

  logic [15:0] random;
  logic [7:0]  signal;
  logic        packet_s1_q, full_s1_q, marks_s1_q;

  aqm_lfsr u_lfsr (.clk_i, .rst_ni, .write_i, .draw_i(packet_i), .random_o(random));

  /* verilator coverage_off */  // LaQ never marks, so it takes one arm.
  assign signal = marks_s1_q ? aqm_pkg::EarlyMark : aqm_pkg::EarlyDrop;
  /* verilator coverage_on */

  always_ff @(posedge clk_i) begin
    packet_s1_q <= packet_i;
    full_s1_q   <= full_i;
    marks_s1_q  <= marks_i;

    if (!packet_s1_q) decision_o <= aqm_pkg::Pass;
    else if (full_s1_q) decision_o <= aqm_pkg::Overflow;
    else if (17'(random) < probability_i) decision_o <= signal;
    else decision_o <= aqm_pkg::Pass;
  end

`ifdef AQM_ASSERT
  ZeroNeverSignals_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    probability_i == '0 && !full_s1_q |=> decision_o == aqm_pkg::Pass);
  OneAlwaysSignals_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    packet_s1_q && probability_i[16] |=> decision_o != aqm_pkg::Pass);
`endif

endmodule
