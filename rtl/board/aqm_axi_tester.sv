// The test top in a 4 KiB AXI4-Lite window, with NetFPGA's port names. Writes are whole words.
module aqm_axi_tester #(
  parameter logic [63:0] ALGORITHM = "red",
  parameter logic [31:0] RtlHash   = '0
) (
  input  logic        S_AXI_ACLK,
  input  logic        S_AXI_ARESETN,
  input  logic [11:0] S_AXI_AWADDR,
  input  logic        S_AXI_AWVALID,
  output logic        S_AXI_AWREADY,
  input  logic [31:0] S_AXI_WDATA,
  input  logic [3:0]  S_AXI_WSTRB,
  input  logic        S_AXI_WVALID,
  output logic        S_AXI_WREADY,
  output logic [1:0]  S_AXI_BRESP,
  output logic        S_AXI_BVALID,
  input  logic        S_AXI_BREADY,
  input  logic [11:0] S_AXI_ARADDR,
  input  logic        S_AXI_ARVALID,
  output logic        S_AXI_ARREADY,
  output logic [31:0] S_AXI_RDATA,
  output logic [1:0]  S_AXI_RRESP,
  output logic        S_AXI_RVALID,
  input  logic        S_AXI_RREADY
);

  logic [31:0] write_data, read_data;
  logic [9:0]  address;
  logic [3:0]  unused_strobes;
  logic [1:0]  unused_byte;
  logic        write, read, done_q;

  always_ff @(posedge S_AXI_ACLK) done_q <= write || read;

  aqm_axil_slave u_slave (
    .clk_i(S_AXI_ACLK), .rst_ni(S_AXI_ARESETN),
    .awaddr_i(S_AXI_AWADDR), .awvalid_i(S_AXI_AWVALID), .awready_o(S_AXI_AWREADY),
    .wdata_i(S_AXI_WDATA), .wstrb_i(S_AXI_WSTRB), .wvalid_i(S_AXI_WVALID), .wready_o(S_AXI_WREADY),
    .bresp_o(S_AXI_BRESP), .bvalid_o(S_AXI_BVALID), .bready_i(S_AXI_BREADY),
    .araddr_i(S_AXI_ARADDR), .arvalid_i(S_AXI_ARVALID), .arready_o(S_AXI_ARREADY),
    .rdata_o(S_AXI_RDATA), .rresp_o(S_AXI_RRESP), .rvalid_o(S_AXI_RVALID), .rready_i(S_AXI_RREADY),
    .write_o(write), .read_o(read), .address_o({address, unused_byte}), .data_o(write_data),
    .strobes_o(unused_strobes), .done_i(done_q), .data_i(read_data)
  );

  aqm_tester #(.ALGORITHM(ALGORITHM), .RtlHash(RtlHash)) u_tester (
    .clk_i(S_AXI_ACLK), .rst_ni(S_AXI_ARESETN), .address_i(address), .write_i(write), .write_data_i(write_data),
    .read_i(read), .read_data_o(read_data)
  );

endmodule
