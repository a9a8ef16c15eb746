// All of a RED-family core but its curve: the shell, the average and the decision.
module aqm_red_base #(
  parameter int CurveLatency = 1,  // clocks from average_o to its zone_i
  parameter bit SamplesEmpty = 0,  // an arrival at an empty queue is a sample under any rules
  parameter int CountAbove   = 1,  // the count after a forced drop
  parameter bit CanWait      = 0   // there is a register for ns-2's `wait`
) (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o,

  output aqm_pkg::write_t    write_o,
  output aqm_pkg::beat_t     beat_o,
  output logic [31:0]        average_o,  // Q16.16; AverageLatency after beat_o
  input  aqm_pkg::zone_t     zone_i,
  input  logic [15:0]        state_i     // the high half of `detail`; SpacingLatency after zone_i
);

  localparam int ZoneLatency = aqm_red_pkg::AverageLatency + CurveLatency;
  localparam int Latency     = ZoneLatency + aqm_red_pkg::SpacingLatency;

  aqm_pkg::response_t response;
  logic [3:0]         shift;
  logic               in_bytes, ns2, marking;
  logic [31:0]        average;
  logic [16:0]        probability;
  logic [15:0]        count;
  logic [7:0]         decision;

  aqm_shell #(.Latency(Latency)) u_shell (.*, .response_i(response));

  always_comb begin
    response             = '0;
    response.arrival     = decision;
    response.average     = average;
    response.probability = {probability, 15'd0};
    response.detail      = {state_i, count};
  end

  aqm_register #(.Address(aqm_addr_pkg::RedWeightShift), .Width(4)) u_shift (
    .clk_i, .rst_ni, .write_i(write_o), .value_o(shift)
  );
  aqm_register #(.Address(aqm_addr_pkg::RedInBytes), .Width(1)) u_in_bytes (
    .clk_i, .rst_ni, .write_i(write_o), .value_o(in_bytes)
  );
  aqm_register #(.Address(aqm_addr_pkg::RedNs2), .Width(1)) u_ns2 (
    .clk_i, .rst_ni, .write_i(write_o), .value_o(ns2)
  );
  aqm_register #(.Address(aqm_addr_pkg::RedEcn), .Width(1)) u_marking (
    .clk_i, .rst_ni, .write_i(write_o), .value_o(marking)
  );

  aqm_ewma u_ewma (
    .clk_i, .rst_ni, .average_o, .beat_i(beat_o), .shift_i(shift), .in_bytes_i(in_bytes),
    .when_empty_i(ns2 || SamplesEmpty)
  );

  aqm_delay #(.Width(32), .Clocks(Latency - aqm_red_pkg::AverageLatency)) u_probe (
    .clk_i, .data_i(average_o), .data_o(average)
  );

  aqm_spacing #(.Lead(ZoneLatency), .CountAbove(CountAbove), .CanWait(CanWait)) u_spacing (
    .clk_i, .rst_ni, .zone_i,
    .write_i      (write_o),
    .beat_i       (beat_o),
    .marking_i    (marking),
    .ns2_i        (ns2),
    .decision_o   (decision),
    .probability_o(probability),
    .count_o      (count)
  );

`ifdef AQM_ASSERT
  initial begin
    CurveLatencyLegal_A: assert (CurveLatency >= 0);
  end
`endif

endmodule
