// A queue with its registers on a serial port. Frames of 512 bytes enter at a quarter of the bus's
// rate, and the link takes an eighth.
module serial_queue_top #(
  parameter logic [127:0] Algorithm    = "red",
  parameter int           ClocksPerBit = 4,
  parameter int           TimeoutWidth = 12
) (
  input  logic clk_i,
  input  logic rst_ni,
  input  logic rx_i,
  output logic tx_o
);

  logic [31:0] wdata, rdata;
  logic [11:0] awaddr, araddr;
  logic [7:0]  phase_q;
  logic [3:0]  wstrb;
  logic        awvalid, awready, wvalid, wready, bready, arvalid, arready, rvalid, rready;

  always_ff @(posedge clk_i) phase_q <= rst_ni ? phase_q + 1'b1 : '0;

  aqm_serial_control #(.ClocksPerBit(ClocksPerBit), .TimeoutWidth(TimeoutWidth)) u_control (
    .clk_i, .rst_ni, .rx_i, .tx_o,
    .m_axil_awaddr(awaddr), .m_axil_awvalid(awvalid), .m_axil_awready(awready), .m_axil_wdata(wdata),
    .m_axil_wstrb(wstrb), .m_axil_wvalid(wvalid), .m_axil_wready(wready), .m_axil_bready(bready),
    .m_axil_araddr(araddr), .m_axil_arvalid(arvalid), .m_axil_arready(arready), .m_axil_rdata(rdata),
    .m_axil_rvalid(rvalid), .m_axil_rready(rready)
  );

  aqm_axis_queue #(.Algorithm(Algorithm), .BufferBytes(524288)) u_queue (
    .clk_i, .rst_ni, .s_axis_tdata('0), .s_axis_tkeep('1), .s_axis_tuser('0), .s_axis_tvalid(phase_q[1:0] == '1),
    .s_axis_tlast(phase_q == '1), .m_axis_tready(phase_q[2:0] == '0),
    .s_axil_aclk(clk_i), .s_axil_aresetn(rst_ni),
    .s_axil_awaddr(awaddr), .s_axil_awvalid(awvalid), .s_axil_awready(awready), .s_axil_wdata(wdata),
    .s_axil_wstrb(wstrb), .s_axil_wvalid(wvalid), .s_axil_wready(wready), .s_axil_bready(bready),
    .s_axil_araddr(araddr), .s_axil_arvalid(arvalid), .s_axil_arready(arready), .s_axil_rdata(rdata),
    .s_axil_rvalid(rvalid), .s_axil_rready(rready)
  );

endmodule
