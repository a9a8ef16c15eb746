// Drop-tail: only a full buffer drops.
module aqm_droptail (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o
);

  localparam int Latency = 1;

  aqm_pkg::beat_t     beat;
  aqm_pkg::write_t    unused_write;
  aqm_pkg::response_t response;
  logic [7:0]         decision_s1_q;
  logic               unused_beat;

  assign unused_beat = ^beat;

  aqm_shell #(.Latency(Latency)) u_shell (
    .*, .beat_o(beat), .write_o(unused_write), .response_i(response)
  );

  always_ff @(posedge clk_i) begin
    decision_s1_q <= beat.flags.arrival && beat.flags.full ? aqm_pkg::Overflow : aqm_pkg::Pass;
  end

  always_comb begin
    response         = '0;
    response.arrival = decision_s1_q;
  end

`ifdef AQM_ASSERT
  DropsOnlyArrivals_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    !beat.flags.arrival |=> decision_s1_q == aqm_pkg::Pass);
`endif

endmodule
