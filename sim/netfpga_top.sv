// Wraps aqm_output_queues for simulation: arrays in place of numbered ports, and taps on each core.
// The bits of the `flags` words are those of src/netfpga/pins.rs.
module netfpga_top #(
  parameter logic [127:0] Algorithm     = "red",
  parameter int           DataWidth     = 256,
  parameter int           Queues        = 5,
  parameter int           BufferBytes   = 65536,
  parameter int           BufferPackets = 256,
  parameter int           ClockMhz      = 200
) (
  input  logic          clk_i,
  input  logic [31:0]   flags_i,
  input  logic [1023:0] data_i,
  input  logic [127:0]  keep_i,
  input  logic [127:0]  user_i,
  input  logic [31:0]   address_i,
  input  logic [31:0]   value_i,

  output logic [31:0]   flags_o,
  output logic [31:0]   value_o,
  output logic [31:0]   bytes_stored_o,
  output logic [31:0]   bytes_dropped_o,
  output logic [31:0]   port_flags_o[5],
  output logic [31:0]   bytes_removed_o[5],
  output logic [1023:0] data_o[5],
  output logic [127:0]  keep_o[5],
  output logic [127:0]  user_o[5],
  output logic [255:0]  beat_o[5],
  output logic [127:0]  response_o[5]
);

  logic [DataWidth-1:0]   data[5];
  logic [DataWidth/8-1:0] keep[5];
  logic [4:0]             valid, last, removed;
  logic [Queues-1:0]      stored, dropped;

  assign flags_o[31:10] = '0;

`define AQM_PORT(n) \
    .m_axis_``n``_tdata(data[n]), .m_axis_``n``_tkeep(keep[n]), .m_axis_``n``_tuser(user_o[n]), \
    .m_axis_``n``_tvalid(valid[n]), .m_axis_``n``_tready(flags_i[16+n]), .m_axis_``n``_tlast(last[n]), \
    .pkt_removed_``n(removed[n]), .bytes_removed_``n(bytes_removed_o[n])

  aqm_output_queues #(
    .C_M_AXIS_DATA_WIDTH(DataWidth), .C_S_AXIS_DATA_WIDTH(DataWidth), .NUM_QUEUES(Queues), .ALGORITHM(Algorithm),
    .BUFFER_BYTES(BufferBytes), .BUFFER_PACKETS(BufferPackets), .CLOCK_MHZ(ClockMhz)
  ) block (
    .axis_aclk(clk_i), .axis_resetn(!flags_i[0]), .S_AXI_ACLK(clk_i), .S_AXI_ARESETN(!flags_i[0]),
    .s_axis_tvalid(flags_i[1]), .s_axis_tlast(flags_i[2]), .s_axis_tready(flags_o[0]),
    .s_axis_tdata(data_i[DataWidth-1:0]), .s_axis_tkeep(keep_i[DataWidth/8-1:0]), .s_axis_tuser(user_i),
    `AQM_PORT(0), `AQM_PORT(1), `AQM_PORT(2), `AQM_PORT(3), `AQM_PORT(4),
    .pkt_stored(stored), .bytes_stored(bytes_stored_o), .pkt_dropped(dropped), .bytes_dropped(bytes_dropped_o),
    .S_AXI_AWVALID(flags_i[3]), .S_AXI_WVALID(flags_i[4]), .S_AXI_BREADY(flags_i[5]), .S_AXI_ARVALID(flags_i[6]),
    .S_AXI_RREADY(flags_i[7]), .S_AXI_WSTRB(flags_i[11:8]), .S_AXI_WDATA(value_i),
    .S_AXI_AWADDR(flags_i[3] ? address_i[11:0] : ~address_i[11:0]),
    .S_AXI_ARADDR(flags_i[6] ? address_i[11:0] : ~address_i[11:0]),
    .S_AXI_AWREADY(flags_o[1]), .S_AXI_WREADY(flags_o[2]), .S_AXI_BVALID(flags_o[3]), .S_AXI_ARREADY(flags_o[4]),
    .S_AXI_RVALID(flags_o[5]), .S_AXI_BRESP(flags_o[7:6]), .S_AXI_RRESP(flags_o[9:8]), .S_AXI_RDATA(value_o)
  );

  for (genvar i = 0; i < Queues; i++) begin : gen_tap
    assign data_o[i]       = 1024'(data[i]);
    assign keep_o[i]       = 128'(keep[i]);
    assign beat_o[i]       = block.gen_port[i].u_port.beat;
    assign response_o[i]   = block.gen_port[i].u_port.response;
    assign port_flags_o[i] = 32'({
      block.gen_port[i].u_port.head_drop,
      block.gen_port[i].u_port.pop,
      block.gen_port[i].u_port.response_valid && block.gen_port[i].u_port.response_ready,
      block.gen_port[i].u_port.beat_ready,
      block.gen_port[i].u_port.beat_valid,
      removed[i], dropped[i], stored[i], last[i], valid[i]
    });
  end

endmodule
