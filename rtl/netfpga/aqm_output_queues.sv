// Output queues with active queue management, in place of NetFPGA's `output_queues`.
//
// The ports and the upper-case parameters down to C_BASEADDR are NetFPGA's. With 3 queues, as on
// PLUS, ports 3 and 4 are idle and can stay unconnected. docs/netfpga.md describes the block.
module aqm_output_queues #(
  parameter int           C_M_AXIS_DATA_WIDTH  = 256,     // 256, 512 or 1024
  parameter int           C_S_AXIS_DATA_WIDTH  = 256,
  parameter int           C_M_AXIS_TUSER_WIDTH = 128,
  parameter int           C_S_AXIS_TUSER_WIDTH = 128,
  parameter int           NUM_QUEUES           = 5,       // 2 to 5; the last is DMA
  parameter int           C_S_AXI_DATA_WIDTH   = 32,
  parameter int           C_S_AXI_ADDR_WIDTH   = 12,
  parameter logic [31:0]  C_BASEADDR           = 0,

  parameter logic [127:0] ALGORITHM            = "red",
  parameter int           BUFFER_BYTES         = 262144,  // for each queue; a power of two, 4 KiB to 64 MiB
  parameter int           BUFFER_PACKETS       = 2048,    // for each queue; a power of two, 16 to 32768
  parameter int           CLOCK_MHZ            = 200      // the reset value of that register
) (
  input  logic                             axis_aclk,
  input  logic                             axis_resetn,

  input  logic [C_S_AXIS_DATA_WIDTH-1:0]   s_axis_tdata,
  input  logic [C_S_AXIS_DATA_WIDTH/8-1:0] s_axis_tkeep,
  input  logic [C_S_AXIS_TUSER_WIDTH-1:0]  s_axis_tuser,
  input  logic                             s_axis_tvalid,
  output logic                             s_axis_tready,
  input  logic                             s_axis_tlast,

  output logic [C_M_AXIS_DATA_WIDTH-1:0]   m_axis_0_tdata,
  output logic [C_M_AXIS_DATA_WIDTH/8-1:0] m_axis_0_tkeep,
  output logic [C_M_AXIS_TUSER_WIDTH-1:0]  m_axis_0_tuser,
  output logic                             m_axis_0_tvalid,
  input  logic                             m_axis_0_tready,
  output logic                             m_axis_0_tlast,

  output logic [C_M_AXIS_DATA_WIDTH-1:0]   m_axis_1_tdata,
  output logic [C_M_AXIS_DATA_WIDTH/8-1:0] m_axis_1_tkeep,
  output logic [C_M_AXIS_TUSER_WIDTH-1:0]  m_axis_1_tuser,
  output logic                             m_axis_1_tvalid,
  input  logic                             m_axis_1_tready,
  output logic                             m_axis_1_tlast,

  output logic [C_M_AXIS_DATA_WIDTH-1:0]   m_axis_2_tdata,
  output logic [C_M_AXIS_DATA_WIDTH/8-1:0] m_axis_2_tkeep,
  output logic [C_M_AXIS_TUSER_WIDTH-1:0]  m_axis_2_tuser,
  output logic                             m_axis_2_tvalid,
  input  logic                             m_axis_2_tready,
  output logic                             m_axis_2_tlast,

  output logic [C_M_AXIS_DATA_WIDTH-1:0]   m_axis_3_tdata,
  output logic [C_M_AXIS_DATA_WIDTH/8-1:0] m_axis_3_tkeep,
  output logic [C_M_AXIS_TUSER_WIDTH-1:0]  m_axis_3_tuser,
  output logic                             m_axis_3_tvalid,
  input  logic                             m_axis_3_tready,
  output logic                             m_axis_3_tlast,

  output logic [C_M_AXIS_DATA_WIDTH-1:0]   m_axis_4_tdata,
  output logic [C_M_AXIS_DATA_WIDTH/8-1:0] m_axis_4_tkeep,
  output logic [C_M_AXIS_TUSER_WIDTH-1:0]  m_axis_4_tuser,
  output logic                             m_axis_4_tvalid,
  input  logic                             m_axis_4_tready,
  output logic                             m_axis_4_tlast,

  output logic [C_S_AXI_DATA_WIDTH-1:0]    bytes_stored,
  output logic [NUM_QUEUES-1:0]            pkt_stored,
  output logic [C_S_AXI_DATA_WIDTH-1:0]    bytes_dropped,
  output logic [NUM_QUEUES-1:0]            pkt_dropped,
  output logic [C_S_AXI_DATA_WIDTH-1:0]    bytes_removed_0,
  output logic [C_S_AXI_DATA_WIDTH-1:0]    bytes_removed_1,
  output logic [C_S_AXI_DATA_WIDTH-1:0]    bytes_removed_2,
  output logic [C_S_AXI_DATA_WIDTH-1:0]    bytes_removed_3,
  output logic [C_S_AXI_DATA_WIDTH-1:0]    bytes_removed_4,
  output logic                             pkt_removed_0,
  output logic                             pkt_removed_1,
  output logic                             pkt_removed_2,
  output logic                             pkt_removed_3,
  output logic                             pkt_removed_4,

  input  logic                             S_AXI_ACLK,    // any clock
  input  logic                             S_AXI_ARESETN,
  input  logic [C_S_AXI_ADDR_WIDTH-1:0]    S_AXI_AWADDR,
  input  logic                             S_AXI_AWVALID,
  output logic                             S_AXI_AWREADY,
  input  logic [C_S_AXI_DATA_WIDTH-1:0]    S_AXI_WDATA,
  input  logic [C_S_AXI_DATA_WIDTH/8-1:0]  S_AXI_WSTRB,
  input  logic                             S_AXI_WVALID,
  output logic                             S_AXI_WREADY,
  output logic [1:0]                       S_AXI_BRESP,
  output logic                             S_AXI_BVALID,
  input  logic                             S_AXI_BREADY,
  input  logic [C_S_AXI_ADDR_WIDTH-1:0]    S_AXI_ARADDR,
  input  logic                             S_AXI_ARVALID,
  output logic                             S_AXI_ARREADY,
  output logic [C_S_AXI_DATA_WIDTH-1:0]    S_AXI_RDATA,
  output logic [1:0]                       S_AXI_RRESP,
  output logic                             S_AXI_RVALID,
  input  logic                             S_AXI_RREADY
);

  localparam int DataWidth = C_S_AXIS_DATA_WIDTH;
  localparam int KeepWidth = DataWidth / 8;
  localparam int UserWidth = C_S_AXIS_TUSER_WIDTH;
  localparam int Ports     = 5;
  localparam int Queues    = aqm_addr_pkg::queues(ALGORITHM);  // at each port

  // A module that does not exist stops every tool, and its name is the message.
  if (C_M_AXIS_DATA_WIDTH != DataWidth || (DataWidth != 256 && DataWidth != 512 && DataWidth != 1024)) begin : gen_bad_data
    DATA_WIDTH_must_be_256_512_or_1024_on_both_sides u_refused ();
  end
  if (C_M_AXIS_TUSER_WIDTH != UserWidth || UserWidth < 32) begin : gen_bad_user
    TUSER_WIDTH_must_be_32_or_more_and_equal_on_both_sides u_refused ();
  end
  if (C_S_AXI_DATA_WIDTH != 32 || C_S_AXI_ADDR_WIDTH < 12) begin : gen_bad_bus
    C_S_AXI_needs_32_data_bits_and_12_or_more_address_bits u_refused ();
  end
  if (NUM_QUEUES < 2 || NUM_QUEUES > Ports) begin : gen_bad_queues
    NUM_QUEUES_must_be_2_to_5 u_refused ();
  end
  if (BUFFER_BYTES != 2 ** $clog2(BUFFER_BYTES) || BUFFER_BYTES < 2 ** 12 || BUFFER_BYTES > 2 ** 26) begin : gen_bad_bytes
    BUFFER_BYTES_must_be_a_power_of_two_from_4_KiB_to_64_MiB u_refused ();
  end
  if (BUFFER_PACKETS != 2 ** $clog2(BUFFER_PACKETS) || BUFFER_PACKETS < 16 || BUFFER_PACKETS > 32768) begin : gen_bad_packets
    BUFFER_PACKETS_must_be_a_power_of_two_from_16_to_32768 u_refused ();
  end
  if (CLOCK_MHZ < 1 || CLOCK_MHZ > 1023) begin : gen_bad_clock
    CLOCK_MHZ_must_be_1_to_1023 u_refused ();
  end

  logic clk_i, rst_ni;

  assign clk_i  = axis_aclk;
  assign rst_ni = axis_resetn;

  // The way in.
  logic [DataWidth-1:0]  in_data, data;
  logic [KeepWidth-1:0]  in_keep, keep;
  logic [UserWidth-17:0] in_meta, meta;
  logic [31:0]           seed;
  aqm_oq_pkg::frame_t    in_frame, frame;
  logic [NUM_QUEUES-1:0] in_ports, ruled, used, valid;
  logic                  in_valid, in_first, in_last, in_bad, last, bad;

  aqm_oq_ingress #(.DataWidth(DataWidth), .UserWidth(UserWidth), .Ports(NUM_QUEUES), .Hashed(Queues > 1)) u_ingress (
    .clk_i, .rst_ni, .seed_i(seed), .valid_i(s_axis_tvalid && s_axis_tready), .data_i(s_axis_tdata),
    .keep_i(s_axis_tkeep), .user_i(s_axis_tuser), .last_i(s_axis_tlast), .valid_o(in_valid), .data_o(in_data),
    .keep_o(in_keep), .first_o(in_first), .last_o(in_last), .bad_o(in_bad), .meta_o(in_meta), .frame_o(in_frame),
    .ports_o(in_ports)
  );

  if (Queues == 1) begin : gen_staged
    localparam int Width = 1 + aqm_oq_pkg::FrameWidth + UserWidth - 16 + KeepWidth + DataWidth;

    aqm_oq_staging #(.Width(Width), .Ports(NUM_QUEUES)) u_staging (
      .clk_i, .rst_ni, .room_o(s_axis_tready), .valid_i(in_valid), .ports_i(in_ports), .last_i(in_last),
      .word_i({in_bad, in_frame, in_meta, in_keep, in_data}), .ruled_i(ruled), .used_o(used),
      .valid_o(valid), .last_o(last), .word_o({bad, frame, meta, keep, data})
    );
  end else begin : gen_direct
    logic unused_ruled;

    assign unused_ruled  = ^ruled;
    assign s_axis_tready = 1'b1;
    assign used          = '0;
    assign valid         = in_valid ? in_ports : '0;

    assign {last, bad, frame, meta, keep, data} = {in_last, in_bad, in_frame, in_meta, in_keep, in_data};
  end

  // The registers.
  localparam int ReplyWidth = aqm_oq_pkg::ReplyWidth;

  aqm_oq_pkg::access_t              access;
  aqm_oq_pkg::bus_t                 bus;
  logic [aqm_oq_pkg::TimeWidth-1:0] now;
  logic [ReplyWidth*NUM_QUEUES-1:0] replies;
  logic [NUM_QUEUES-1:0]            writing, sent;
  logic [63:0]                      value;
  logic [31:0]                      read_data;
  logic                             done, unused_served;

  aqm_oq_bus u_bus (
    .bus_clk_i(S_AXI_ACLK), .bus_rst_ni(S_AXI_ARESETN),
    .awaddr_i(S_AXI_AWADDR[11:0] ^ C_BASEADDR[11:0]), .awvalid_i(S_AXI_AWVALID), .awready_o(S_AXI_AWREADY),
    .wdata_i(S_AXI_WDATA), .wstrb_i(S_AXI_WSTRB), .wvalid_i(S_AXI_WVALID), .wready_o(S_AXI_WREADY),
    .bresp_o(S_AXI_BRESP), .bvalid_o(S_AXI_BVALID), .bready_i(S_AXI_BREADY),
    .araddr_i(S_AXI_ARADDR[11:0] ^ C_BASEADDR[11:0]), .arvalid_i(S_AXI_ARVALID), .arready_o(S_AXI_ARREADY),
    .rdata_o(S_AXI_RDATA), .rresp_o(S_AXI_RRESP), .rvalid_o(S_AXI_RVALID), .rready_i(S_AXI_RREADY),
    .clk_i, .access_o(access), .done_i(done), .data_i(read_data)
  );

  aqm_oq_registers #(
    .Name(ALGORITHM[63:0]), .Ports(NUM_QUEUES), .Queues(Queues), .CellBytes(aqm_oq_pkg::cell_bytes(KeepWidth, Queues)),
    .BufferBytes(BUFFER_BYTES), .BufferPackets(BUFFER_PACKETS), .ClockMhz(CLOCK_MHZ)
  ) u_registers (
    .clk_i, .rst_ni, .access_i(access), .served_o(unused_served), .done_o(done), .data_o(read_data), .bus_o(bus),
    .replies_i(replies), .writing_i(writing != '0), .value_o(value), .now_o(now), .seed_o(seed),
    .resting_i(!in_valid), .arrived_i(in_valid && in_first), .sent_i(sent),
    .no_port_i(in_valid && in_last && !in_bad && in_ports == '0), .bad_length_i(in_valid && in_last && in_bad)
  );

  // The ports.
  logic [DataWidth-1:0]     tdata[Ports];
  logic [KeepWidth-1:0]     tkeep[Ports];
  logic [UserWidth-1:0]     tuser[Ports];
  logic [15:0]              removed_bytes[Ports];
  logic [16*NUM_QUEUES-1:0] settled_bytes;
  logic [Ports-1:0]         tvalid, tready, tlast, removed;
  logic                     unused;

  for (genvar i = 0; i < NUM_QUEUES; i++) begin : gen_port
    aqm_oq_port #(
      .Algorithm(ALGORITHM), .Queues(Queues), .Index(i), .DataWidth(DataWidth), .SideWidth(KeepWidth),
      .MetaWidth(UserWidth - 16), .BufferBytes(BUFFER_BYTES), .BufferPackets(BUFFER_PACKETS)
    ) u_port (
      .clk_i, .rst_ni, .now_i(now),
      .bus_i(bus), .reply_o(replies[ReplyWidth*i+:ReplyWidth]), .value_i(value), .writing_o(writing[i]),
      .overrun_i(1'b0), .arrival_i(in_valid && in_first && in_ports[i]), .arrival_frame_i(in_frame),
      .ruled_o(ruled[i]), .used_i(used[i]),
      .valid_i(valid[i]), .data_i(data), .side_i(keep), .last_i(last), .bad_i(bad), .meta_i(meta), .frame_i(frame),
      .tdata_o(tdata[i]), .tside_o(tkeep[i]), .tmeta_o(tuser[i]), .tvalid_o(tvalid[i]), .tready_i(tready[i]),
      .tlast_o(tlast[i]), .sent_o(sent[i]), .stored_o(pkt_stored[i]), .dropped_o(pkt_dropped[i]),
      .settled_bytes_o(settled_bytes[16*i+:16]), .removed_o(removed[i]), .removed_bytes_o(removed_bytes[i])
    );
  end
  for (genvar i = NUM_QUEUES; i < Ports; i++) begin : gen_idle_port
    assign tdata[i]         = '0;
    assign tkeep[i]         = '0;
    assign tuser[i]         = '0;
    assign tvalid[i]        = 1'b0;
    assign tlast[i]         = 1'b0;
    assign removed[i]       = 1'b0;
    assign removed_bytes[i] = '0;
  end

  // With several queues at a port, ports can settle different frames in one clock. The lowest shows.
  always_comb begin
    {bytes_stored, bytes_dropped} = '0;
    for (int i = NUM_QUEUES - 1; i >= 0; i--) begin
      if (pkt_stored[i]) bytes_stored = 32'(settled_bytes[16*i+:16]);
      if (pkt_dropped[i]) bytes_dropped = 32'(settled_bytes[16*i+:16]);
    end
  end

  assign tready = {m_axis_4_tready, m_axis_3_tready, m_axis_2_tready, m_axis_1_tready, m_axis_0_tready};
  assign unused = ^{S_AXI_AWADDR, S_AXI_ARADDR, tready};

  assign m_axis_0_tdata  = tdata[0];
  assign m_axis_0_tkeep  = tkeep[0];
  assign m_axis_0_tuser  = tuser[0];
  assign m_axis_0_tvalid = tvalid[0];
  assign m_axis_0_tlast  = tlast[0];
  assign pkt_removed_0   = removed[0];
  assign bytes_removed_0 = 32'(removed_bytes[0]);

  assign m_axis_1_tdata  = tdata[1];
  assign m_axis_1_tkeep  = tkeep[1];
  assign m_axis_1_tuser  = tuser[1];
  assign m_axis_1_tvalid = tvalid[1];
  assign m_axis_1_tlast  = tlast[1];
  assign pkt_removed_1   = removed[1];
  assign bytes_removed_1 = 32'(removed_bytes[1]);

  assign m_axis_2_tdata  = tdata[2];
  assign m_axis_2_tkeep  = tkeep[2];
  assign m_axis_2_tuser  = tuser[2];
  assign m_axis_2_tvalid = tvalid[2];
  assign m_axis_2_tlast  = tlast[2];
  assign pkt_removed_2   = removed[2];
  assign bytes_removed_2 = 32'(removed_bytes[2]);

  assign m_axis_3_tdata  = tdata[3];
  assign m_axis_3_tkeep  = tkeep[3];
  assign m_axis_3_tuser  = tuser[3];
  assign m_axis_3_tvalid = tvalid[3];
  assign m_axis_3_tlast  = tlast[3];
  assign pkt_removed_3   = removed[3];
  assign bytes_removed_3 = 32'(removed_bytes[3]);

  assign m_axis_4_tdata  = tdata[4];
  assign m_axis_4_tkeep  = tkeep[4];
  assign m_axis_4_tuser  = tuser[4];
  assign m_axis_4_tvalid = tvalid[4];
  assign m_axis_4_tlast  = tlast[4];
  assign pkt_removed_4   = removed[4];
  assign bytes_removed_4 = 32'(removed_bytes[4]);

`ifdef AQM_ASSERT
  StoredOrDropped_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    (pkt_stored & pkt_dropped) == '0);
`endif

endmodule
