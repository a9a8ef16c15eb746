// Holds each frame until all its ports have ruled on it, so a tail drop never enters a buffer.
module aqm_oq_staging #(
  parameter int Width    = 8,
  parameter int Ports    = 5,
  parameter bit BlockRam = 0
) (
  input  logic              clk_i,
  input  logic              rst_ni,
  output logic              room_o,
  input  logic              valid_i,
  input  logic [Ports-1:0]  ports_i,
  input  logic              last_i,
  input  logic [Width-1:0]  word_i,

  input  logic [Ports-1:0]  ruled_i,   // each port has a ruling for its oldest arrival
  output logic [Ports-1:0]  used_o,    // and is done with it

  output logic [Ports-1:0]  valid_o,   // a clock after the ruling that applies
  output logic              last_o,
  output logic [Width-1:0]  word_o
);

  logic [Width-1:0]  word;
  logic [Ports-1:0]  ports, taken;
  logic              valid, ready, last;

  aqm_oq_fifo #(
    .Width(Ports + 1 + Width), .Depth(aqm_oq_pkg::StagingDepth), .Slack(6), .BlockRam(BlockRam)
  ) u_words (
    .clk_i, .rst_ni, .room_o, .push_i(valid_i), .data_i({ports_i, last_i, word_i}),
    .valid_o(valid), .ready_i(ready), .data_o({ports, last, word})
  );

  assign ready  = (ports & ~ruled_i) == '0;
  assign taken  = valid && ready ? ports : '0;
  assign used_o = last ? taken : '0;

  always_ff @(posedge clk_i) begin
    valid_o <= rst_ni ? taken : '0;
    last_o  <= last;
    word_o  <= word;
  end

`ifdef AQM_ASSERT
  OnlyTheLastWordUsesARuling_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    used_o != '0 |-> last && (used_o & ~ruled_i) == '0);
`endif

endmodule
