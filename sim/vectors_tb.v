// A self-checking bench for the module that the macro DUT names, in Verilog-2005. Vectors, version 1.
//
//   iverilog -g2005 -DDUT=my_core -o bench vectors_tb.v my_core.v && vvp bench
//
// It sends beats.hex to the core's eight ports, with gaps and back-pressure, and holds each response
// to expected.hex. A mismatch, an unknown bit, a broken handshake or a hang ends it with a status
// other than 0. It looks for the two files in the folder of +vectors=DIR, or else in the working
// folder, or else where they were written.
`timescale 1ns / 1ps

module vectors_tb;

  // @DESCRIPTION@
  localparam integer EVENTS = @EVENTS@;
  // The bits of a response that must match.
  parameter [127:0] MASK = 128'h@MASK@;
  // The most clocks with no transfer.
  parameter integer PATIENCE = 100000;
  // The clocks for which the core is watched after its last response.
  localparam integer LINGER = 256;
  // A beat with this bit is not sent: the core is reset in its place.
  localparam integer RESET_BIT = 7;

  reg [255:0] beats    [0:EVENTS-1];
  reg [127:0] expected [0:EVENTS-1];

  reg          clk = 1'b0, rst_n = 1'b0, in_valid = 1'b0, out_ready = 1'b0;
  reg  [255:0] in_beat = 256'd0;
  wire         in_ready, out_valid;
  wire [127:0] response;

  `DUT dut (
    .clk_i(clk), .rst_ni(rst_n),
    .in_valid_i(in_valid), .in_ready_o(in_ready), .in_beat_i(in_beat),
    .out_valid_o(out_valid), .out_ready_i(out_ready), .out_response_o(response)
  );

  // Verilog-2005 has no way to set the exit status, so each simulator needs its own.
  reg failed = 1'b0;
  task fail;
    begin
      failed = 1'b1;
`ifdef __ICARUS__
      $finish_and_return(1);
`elsif VERILATOR
      $stop;
`else
      $fatal(1);
`endif
    end
  endtask

  reg [8*256-1:0] folder, path;
  integer         file;

  task open(input [8*16-1:0] name);
    begin
      $sformat(path, "%0s/%0s", folder, name);
      file = $fopen(path, "r");
    end
  endtask

  // A file that is cut short would leave beats of zero, which any core answers rightly.
  task count_words(input [8*16-1:0] name);
    integer     words;
    reg [255:0] word;
    begin
      open(name);
      words = 0;
      if (file != 0) begin
        while ($fscanf(file, "%h", word) == 1) words = words + 1;
        $fclose(file);
      end
      if (words != EVENTS) begin
        $display("FAILED: found %0d words in %0s, not %0d", words, path, EVENTS);
        fail;
      end
    end
  endtask

  task load;
    begin
      if (!$value$plusargs("vectors=%s", folder)) begin
        folder = ".";
        open("beats.hex");
        if (file != 0) $fclose(file);
        else folder = "@FOLDER@";
      end
      count_words("beats.hex");
      if (!failed) $readmemh(path, beats, 0, EVENTS - 1);
      if (!failed) count_words("expected.hex");
      if (!failed) $readmemh(path, expected, 0, EVENTS - 1);
    end
  endtask

  // Beats that the core has taken and that it has answered. A reset counts as both.
  integer     sent = 0, answered = 0, quiet = 0, clocks = 0;
  reg         taken = 1'b0, was_refused = 1'b0;
  reg [127:0] refused;
  reg [31:0]  noise = 32'd1;

  task complain(input [8*64-1:0] what);
    begin
      $display("FAILED at event %0d, clock %0d: %0s", answered, clocks, what);
      fail;
    end
  endtask

  task check_response;
    begin
      if (answered >= sent + (taken ? 1 : 0)) complain("a response that no beat asked for");
      else if ((response & MASK) !== (expected[answered] & MASK)) begin
        $display("beat     %h", beats[answered]);
        $display("expected %h", expected[answered]);
        $display("response %h", response);
        $display("compared %h", MASK);
        complain(^(response & MASK) === 1'bx ? "the response has an unknown bit" : "mismatch");
      end
    end
  endtask

  // Reads the ports just before the rising edge.
  task sample;
    begin
      taken = in_valid && in_ready;
      quiet = quiet + 1;
      if (^{in_ready, out_valid} === 1'bx) complain("in_ready_o or out_valid_o is unknown");
      else if (was_refused && (!out_valid || response !== refused))
        complain("a response changed before it was taken");
      else if (out_valid) check_response;
      was_refused = out_valid && !out_ready;
      refused     = response;
      if (out_valid && out_ready) answered = answered + 1;
      if (taken) sent = sent + 1;
      if (taken || (out_valid && out_ready)) quiet = 0;
      if (quiet > PATIENCE && answered < EVENTS) complain("the core hangs");
    end
  endtask

  // Sets the ports after the falling edge. Full rate, gaps, back-pressure and both take turns.
  task drive;
    begin
      noise     = noise * 32'd1664525 + 32'd1013904223;
      out_ready = !clocks[11] || noise[31:30] == 2'd0;
      if (taken || !in_valid) begin
        in_valid = sent < EVENTS && !beats[sent][RESET_BIT] && (!clocks[10] || noise[29]);
        in_beat  = in_valid ? beats[sent] : {8{noise}};
      end
      rst_n = !(sent < EVENTS && beats[sent][RESET_BIT] && answered == sent);
      if (!rst_n) begin
        out_ready = 1'b0;  // or a pipeline with no reset would empty itself
        sent      = sent + 1;
        answered  = answered + 1;
        quiet     = 0;
      end
    end
  endtask

  initial begin
    load;
    while (!failed && (answered < EVENTS || quiet < LINGER)) begin
      #4 if (rst_n) sample;
      else taken = 1'b0;
      #1 clk = 1'b1;
      #4 clk = 1'b0;
      #1 drive;
      clocks = clocks + 1;
    end
    if (!failed) begin
      $display("PASSED: %0d events in %0d clocks", EVENTS, clocks);
      $finish;
    end
  end

endmodule
