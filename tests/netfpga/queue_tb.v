// Sends frames through the exported module `my_queue` in four-state simulation, after one clock of
// reset. No output may be unknown, and each frame must leave as it came. Frame n has n + 3
// transfers, and every other one ends with a transfer that has no byte.
`timescale 1ns / 1ps
module queue_tb;
  localparam Frames = 24;

  reg         clk = 0, rst = 1, valid = 0, last = 0;
  reg  [63:0] data = 0;
  reg  [7:0]  keep = 0;
  wire [63:0] out_data;
  wire [7:0]  out_keep;
  wire        out_valid, out_last;
  integer     sent, word, received = 0, position = 0;

  my_queue queue (
    .clk(clk), .rst(rst),
    .s_axis_tdata(data), .s_axis_tkeep(keep), .s_axis_tvalid(valid), .s_axis_tready(), .s_axis_tlast(last),
    .m_axis_tdata(out_data), .m_axis_tkeep(out_keep), .m_axis_tvalid(out_valid), .m_axis_tready(1'b1),
    .m_axis_tlast(out_last)
  );

  // {tlast, tkeep, tdata}
  function [72:0] transfer(input integer frame, input integer at);
    transfer = {at == frame + 2, at == frame + 2 && frame[0] ? 8'h00 : 8'hff, frame, at};
  endfunction

  always #5 clk = !clk;

  always @(posedge clk) if (!rst && out_valid !== 1'b0) begin
    if ({out_valid, out_last, out_keep, out_data} !== {1'b1, transfer(received, position)}) begin
      $display("FAILED at transfer %0d of frame %0d", position, received);
      $finish;
    end
    position = out_last ? 0 : position + 1;
    received = received + out_last;
  end

  initial begin
    @(posedge clk) @(negedge clk) rst = 0;
    repeat (1000) @(negedge clk);
    for (sent = 0; sent < Frames; sent = sent + 1) begin
      for (word = 0; word < sent + 3; word = word + 1) begin
        {valid, last, keep, data} = {1'b1, transfer(sent, word)};
        @(negedge clk) valid = 0;
      end
      repeat (20) @(negedge clk);
    end
    repeat (200) @(negedge clk);
    $display("%0d of %0d frames left", received, Frames);
    $finish;
  end
endmodule
