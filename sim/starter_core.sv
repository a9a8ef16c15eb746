// A core to start from. It drops what does not fit and, if Threshold is not 0, signals every
// arrival that finds that many packets waiting.
//
//   aqm-cosim verify --source starter_core.sv --top starter_core --aqm droptail
//   aqm-cosim run red-overload --source starter_core.sv --top starter_core --param Threshold=20 --engine rtl
//   aqm-cosim synth --source starter_core.sv --top starter_core --param Threshold=20
//
// aqm-cosim supplies aqm_pkg, aqm_shell and the other blocks of its rtl/common folder. For a value
// that software sets, connect `write` to an aqm_register.
module starter_core #(
  parameter int Threshold = 0
) (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o
);

  aqm_pkg::beat_t     beat;
  aqm_pkg::write_t    write;
  aqm_pkg::response_t response_d, response_s1_q;
  logic [7:0]         signal;
  logic               congested, unused;

  // The shell does the handshakes. Latency is the clocks from `beat` to its response.
  aqm_shell #(.Latency(1)) u_shell (.*, .beat_o(beat), .write_o(write), .response_i(response_s1_q));

  assign unused    = ^{beat, write};
  assign congested = Threshold != 0 && 32'(beat.packets) + 1 > Threshold;
  assign signal    = beat.arrival.ecn != aqm_pkg::NotEct ? aqm_pkg::EarlyMark : aqm_pkg::EarlyDrop;

  always_comb begin
    response_d = '0;
    if (beat.flags.arrival) begin
      response_d.arrival = beat.flags.full ? aqm_pkg::Overflow : congested ? signal : aqm_pkg::Pass;
    end
  end

  always_ff @(posedge clk_i) response_s1_q <= response_d;

  // aqm-cosim defines AQM_ASSERT when it simulates, and reports a failed assertion by name.
`ifdef AQM_ASSERT
  initial begin
    ThresholdLegal_A: assert (Threshold >= 0);
  end

  FullBufferDrops_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    beat.flags.arrival && beat.flags.full |=> response_s1_q.arrival == aqm_pkg::Overflow);
`endif

endmodule
