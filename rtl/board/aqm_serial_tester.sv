// The test top for any board with a serial port.
module aqm_serial_tester #(
  parameter logic [63:0] ALGORITHM    = "red",
  parameter logic [31:0] RtlHash      = '0,
  parameter int          ClocksPerBit = 25,
  parameter int          TimeoutWidth = 22
) (
  input  logic clk_i,
  input  logic rst_ni,
  input  logic rx_i,
  output logic tx_o
);

  logic [31:0] write_data, read_data;
  logic [7:0]  received_byte, send_byte, address;
  logic        received, send, sending, write, read;

  aqm_uart #(.ClocksPerBit(ClocksPerBit)) u_uart (
    .clk_i, .rst_ni, .rx_i, .tx_o, .received_o(received), .received_byte_o(received_byte),
    .send_i(send), .send_byte_i(send_byte), .sending_o(sending)
  );

  aqm_serial_bridge #(.TimeoutWidth(TimeoutWidth)) u_bridge (
    .clk_i, .rst_ni, .received_i(received), .received_byte_i(received_byte),
    .send_o(send), .send_byte_o(send_byte), .sending_i(sending),
    .address_o(address), .write_o(write), .write_data_o(write_data), .read_o(read), .read_data_i(read_data)
  );

  aqm_tester #(.ALGORITHM(ALGORITHM), .RtlHash(RtlHash)) u_tester (
    .clk_i, .rst_ni, .address_i(10'(address)), .write_i(write), .write_data_i(write_data),
    .read_i(read), .read_data_o(read_data)
  );

endmodule
