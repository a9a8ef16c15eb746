// What a shell promises its datapath. shell_proof.sv proves that the real shell keeps to it, and
// any_shell.sv gives a datapath every sequence that does.
module proof_pacing #(
  parameter int Latency      = 1,
  parameter int UpdateClocks = 0
) (
  input  logic clk_i,
  input  logic rst_ni,
  input  logic beat_i,       // a beat enters the datapath
  input  logic tick_i,       // and it has a tick
  output logic answer_o,     // the datapath's response is due
  output logic may_tick_o,   // or commit
  output logic may_write_o
);

  localparam int Rest = UpdateClocks > 1 ? UpdateClocks - 1 : 0;

  logic [Latency:0]          beats_q;
  logic [$clog2(Rest + 1):0] rest_q;

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      beats_q <= '0;
      rest_q  <= '0;
    end else begin
      beats_q <= {beats_q[Latency-1:0], beat_i};
      if (tick_i) rest_q <= $bits(rest_q)'(Rest);
      else if (rest_q != '0) rest_q <= rest_q - 1'b1;
    end
  end

  assign answer_o    = beats_q[Latency-1];
  assign may_tick_o  = rest_q == '0;
  assign may_write_o = may_tick_o && beats_q == '0;

endmodule
