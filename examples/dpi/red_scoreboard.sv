// A SystemVerilog bench with its own stimulus, which asks the golden model what RED should answer.
module red_scoreboard;
  import aqm_dpi_pkg::*;

  localparam int Arrivals = 100_000;

  logic          clk = 0, rst_n = 0, in_valid = 0, in_ready, out_valid;
  aqm_beat_t     in_beat;
  logic [127:0]  response;
  aqm_response_t due[$];
  chandle        model;
  int            checked = 0;

  plain_red u_core (
    .clk_i(clk), .rst_ni(rst_n), .in_valid_i(in_valid), .in_ready_o(in_ready), .in_beat_i(in_beat),
    .out_valid_o(out_valid), .out_ready_i(1'b1), .out_response_o(response)
  );

  initial forever #2 clk = !clk;

  // The scoreboard. The core has no probes, so only the low 32 bits of a response count.
  initial forever begin
    @(posedge clk);
    if (rst_n && in_valid && in_ready) due.push_back(aqm_step(model, in_beat));
    if (rst_n && out_valid) begin
      if (due.size() == 0) $fatal(1, "a response that no beat asked for");
      if (response[31:0] !== due[0][31:0]) $fatal(1, "response %0d is %h, not %h", checked, response, due[0]);
      due.delete(0);
      checked++;
    end
  end

  task automatic send(aqm_beat_t beat);
    @(negedge clk) {in_valid, in_beat} = {1'b1, beat};
    do @(posedge clk); while (!in_ready);
  endtask

  // The places of the fields are those of docs/core-contract.md.
  function automatic aqm_beat_t arrival(bit [15:0] backlog);
    arrival          = '0;
    arrival[4]       = 1'b1;
    arrival[31:16]   = backlog;
    arrival[58:32]   = 27'(backlog) * 27'd1500;
    arrival[147:128] = 20'd1500;
  endfunction

  initial begin
    aqm_beat_t write;
    model = aqm_open("red", "rate=10Gbps buffer=200 seed=1 min=20 max=60");
    @(negedge clk) rst_n = 1;
    for (int index = 0; aqm_write(model, index, write); index++) send(write);
    // The backlog climbs through both thresholds.
    for (int index = 0; index < Arrivals; index++) send(arrival(16'(index * 80 / Arrivals + $urandom_range(8))));
    @(negedge clk) in_valid = 0;
    while (due.size() != 0) @(negedge clk);
    $display("PASSED: %0d responses", checked);
    aqm_model_free(model);
    $finish;
  end

  initial #(100 * Arrivals) $fatal(1, "the core hangs");

endmodule
