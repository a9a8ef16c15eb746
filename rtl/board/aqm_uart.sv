// A serial port: 8 data bits, no parity, 1 stop bit.
module aqm_uart #(
  parameter int ClocksPerBit = 25  // 4 or more
) (
  input  logic       clk_i,
  input  logic       rst_ni,
  input  logic       rx_i,        // may be asynchronous
  output logic       tx_o,
  output logic       received_o,  // for one clock
  output logic [7:0] received_byte_o,
  input  logic       send_i,      // only while sending_o is low
  input  logic [7:0] send_byte_i,
  output logic       sending_o
);

  localparam int               Width = $clog2(ClocksPerBit);
  localparam logic [Width-1:0] Whole = Width'(ClocksPerBit - 1);
  localparam logic [Width-1:0] Half  = Width'(ClocksPerBit / 2 - 1);

  localparam logic [3:0] FrameBits = 4'd10;  // with the start and stop bits

  logic [1:0]       rx_q;
  logic [Width-1:0] rx_wait_q, tx_wait_q;
  logic [3:0]       rx_bits_q, tx_bits_q;  // left in this frame
  logic [8:0]       tx_shift_q;

  // Each bit is sampled in its middle. A bad stop bit still gives a byte, for the checksum to refuse.
  always_ff @(posedge clk_i) begin
    rx_q       <= {rx_q[0], rx_i};
    received_o <= 1'b0;
    if (!rst_ni) begin
      rx_q      <= '1;
      rx_bits_q <= '0;
    end else if (rx_bits_q == '0) begin
      rx_wait_q <= Half;
      if (!rx_q[1]) rx_bits_q <= FrameBits;
    end else if (rx_wait_q != '0) begin
      rx_wait_q <= rx_wait_q - 1'b1;
    end else begin
      rx_wait_q <= Whole;
      // A start bit that has gone by its middle was a glitch.
      rx_bits_q <= rx_bits_q == FrameBits && rx_q[1] ? 4'd0 : rx_bits_q - 1'b1;
      if (rx_bits_q == 4'd1) received_o <= 1'b1;
      else received_byte_o <= {rx_q[1], received_byte_o[7:1]};
    end
  end

  assign tx_o      = tx_shift_q[0];
  assign sending_o = tx_bits_q != '0;

  always_ff @(posedge clk_i) begin
    if (!rst_ni) {tx_shift_q, tx_bits_q, tx_wait_q} <= {9'h1ff, 4'd0, Whole};
    else if (send_i) {tx_shift_q, tx_bits_q} <= {send_byte_i, 1'b0, FrameBits};
    else if (sending_o && tx_wait_q != '0) tx_wait_q <= tx_wait_q - 1'b1;
    else if (sending_o) {tx_shift_q, tx_bits_q, tx_wait_q} <= {1'b1, tx_shift_q[8:1], tx_bits_q - 4'd1, Whole};
  end

`ifdef AQM_ASSERT
  initial begin
    ClocksPerBitLegal_A: assert (ClocksPerBit >= 4);
  end

  SendsOnlyWhenFree_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    send_i |-> !sending_o);
  LineRestsHigh_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    !sending_o |-> tx_o);
`endif

endmodule
