// A serial port as the AXI4-Lite master of a queue, for a design with no processor.
//
// The frames are those of aqm_serial_bridge, which does not wait for the bus. A read must end
// within a byte's time, and a write within five. At 1,000,000 baud a queue's do.
module aqm_serial_control #(
  parameter int ClocksPerBit = 100,
  parameter int TimeoutWidth = 22
) (
  input  logic        clk_i,
  input  logic        rst_ni,
  input  logic        rx_i,
  output logic        tx_o,

  output logic [11:0] m_axil_awaddr,
  output logic        m_axil_awvalid,
  input  logic        m_axil_awready,
  output logic [31:0] m_axil_wdata,
  output logic [3:0]  m_axil_wstrb,
  output logic        m_axil_wvalid,
  input  logic        m_axil_wready,
  output logic        m_axil_bready,
  output logic [11:0] m_axil_araddr,
  output logic        m_axil_arvalid,
  input  logic        m_axil_arready,
  input  logic [31:0] m_axil_rdata,
  input  logic        m_axil_rvalid,
  output logic        m_axil_rready
);

  logic [31:0] write_data, read_data_q;
  logic [7:0]  received_byte, send_byte, word, word_q;
  logic        received, send, sending, write, read, verified, unverified_q, commits;

  aqm_uart #(.ClocksPerBit(ClocksPerBit)) u_uart (
    .clk_i, .rst_ni, .rx_i, .tx_o, .received_o(received), .received_byte_o(received_byte),
    .send_i(send), .send_byte_i(send_byte), .sending_o(sending)
  );

  aqm_serial_bridge #(.TimeoutWidth(TimeoutWidth)) u_bridge (
    .clk_i, .rst_ni, .received_i(received), .received_byte_i(received_byte),
    .send_o(send), .send_byte_o(send_byte), .sending_i(sending),
    .address_o(word), .write_o(write), .write_data_o(write_data), .read_o(read), .read_data_i(read_data_q)
  );

  // A running queue must not get a damaged word. So a frame's word is written only once the bridge
  // has accepted its checksum, which the first byte of the reply tells.
  assign verified = send_byte == "K";
  assign commits  = unverified_q && send && verified;

  assign m_axil_awaddr = {2'd0, word_q, 2'd0};
  assign m_axil_araddr = {2'd0, word_q, 2'd0};
  assign m_axil_wstrb  = '1;
  assign m_axil_bready = 1'b1;
  assign m_axil_rready = 1'b1;

  always_ff @(posedge clk_i) begin
    if (commits || read) word_q <= word;
    if (commits) m_axil_wdata <= write_data;
    if (m_axil_rvalid) read_data_q <= m_axil_rdata;
    if (!rst_ni) begin
      {unverified_q, m_axil_awvalid, m_axil_wvalid, m_axil_arvalid} <= '0;
    end else begin
      unverified_q   <= write || (unverified_q && !send);
      m_axil_awvalid <= commits || (m_axil_awvalid && !m_axil_awready);
      m_axil_wvalid  <= commits || (m_axil_wvalid && !m_axil_wready);
      m_axil_arvalid <= read || (m_axil_arvalid && !m_axil_arready);
    end
  end

`ifdef AQM_ASSERT
  BusKeepsUp_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    commits || read |-> !(m_axil_awvalid || m_axil_wvalid || m_axil_arvalid));
`endif

endmodule
