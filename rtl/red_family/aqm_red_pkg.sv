// The latency of each block of the RED family, in clocks. The cores derive their own from these.
//
// Every core is aqm_red_base around a curve. The base averages the backlog, the curve turns that
// average into a zone_t, and the base turns the zone into a decision. A register named `_sN_q` is
// N clocks behind its module's main input, which for a core's curve is the average.
package aqm_red_pkg;

  // No one core uses all of these.
  /* verilator lint_off UNUSEDPARAM */
  localparam int AverageLatency     = 2;                       // aqm_ewma
  localparam int SpacingTestLatency = 3;                       // aqm_spacing_test
  localparam int SpacingLatency     = SpacingTestLatency + 1;  // aqm_spacing
  localparam int LineLatency        = 2;                       // aqm_line and aqm_knee
  localparam int RampLatency        = 1 + LineLatency;         // aqm_ramp and aqm_band
  localparam int PositionLatency    = 16;                      // aqm_position: a clock a bit
  localparam int ThresholdLatency   = 1;                       // aqm_threshold
  localparam int AdapterLatency     = 2;                       // aqm_adapter

  localparam int CompareLatency = 1;                   // the average against a threshold
  localparam int PieceLatency   = CompareLatency + 1;  // and then the choice of a curve's piece

  localparam int TwoRampsLatency    = PieceLatency + RampLatency;
  localparam int MovingCurveLatency = CompareLatency + ThresholdLatency + PieceLatency +
                                      PositionLatency + LineLatency;

  localparam logic [16:0] Certain   = 17'h10000;   // a probability of 1, Q1.16
  localparam logic [31:0] OnePacket = 32'h1_0000;  // or one KiB, Q16.16
  /* verilator lint_on UNUSEDPARAM */

endpackage
