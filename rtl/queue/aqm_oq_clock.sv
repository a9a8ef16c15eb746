// The time, counted from a clock of any frequency.
//
// A microsecond lasts mhz_i clocks, and one more whenever the sum of the fractions carries. So the
// time never drifts on a clock such as 156.25 or 322.265625 MHz.
module aqm_oq_clock (
  input  logic                             clk_i,
  input  logic                             rst_ni,
  input  logic [9:0]                       mhz_i,
  input  logic [15:0]                      fraction_i,  // Q0.16 MHz
  input  logic [15:0]                      period_i,    // Q0.16 microseconds; 0 keeps the time whole
  input  logic                             set_i,
  input  logic [31:0]                      value_i,
  output logic [aqm_oq_pkg::TimeWidth-1:0] now_o
);

  logic [aqm_oq_pkg::TimeWidth-9:0] microseconds_q;
  logic [15:0]                      within_q;  // Q0.16 microseconds since the last whole one
  logic [15:0]                      fractions_q;
  logic [16:0]                      fractions;
  logic [9:0]                       clocks_q;
  logic                             ends, ended_q;

  assign ends      = clocks_q >= mhz_i;
  assign fractions = 17'(fractions_q) + 17'(fraction_i);
  assign now_o     = {microseconds_q, within_q[15:8]};

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      clocks_q                                         <= 10'd1;
      {ended_q, fractions_q, within_q, microseconds_q} <= '0;
    end else begin
      clocks_q <= ends ? 10'(!fractions[16]) : clocks_q + 1'b1;
      ended_q  <= ends;
      within_q <= ended_q ? '0 : within_q + period_i;
      if (ends) fractions_q <= fractions[15:0];
      if (set_i) microseconds_q[31:0] <= value_i;
      else if (ended_q) microseconds_q <= microseconds_q + 1'b1;
    end
  end

`ifdef AQM_ASSERT
  MicrosecondRestartsTheCount_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    ended_q |-> clocks_q <= 10'd1);
`endif

endmodule
