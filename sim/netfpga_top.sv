// Wraps aqm_output_queues for simulation, or with AQM_AXIS aqm_axis_queue: arrays in place of
// numbered ports, and taps inside. The bits of the `flags` words are those of src/netfpga/pins.rs.
// AQM_FIRST_RELEASE is for a tree that version 0.1.0 exported, which has fewer signals to tap.
module netfpga_top #(
  parameter logic [127:0] Algorithm     = "red",
  parameter int           DataWidth     = 256,
  parameter int           Ports         = 5,
  parameter int           Queues        = 1,
  parameter bit           FlowHash      = 0,
  parameter int           BufferBytes   = 65536,
  parameter int           BufferPackets = 256,
  parameter int           MaxFrameBytes = 9216,
  parameter int           ClockMhz      = 200,
  parameter int           SetupWrites   = 1,

  parameter logic [64*SetupWrites-1:0] Setup = '0
) (
  input  logic          clk_i,
  input  logic          bus_clk_i,
  input  logic [31:0]   flags_i,
  input  logic [1023:0] data_i,
  input  logic [127:0]  keep_i,
  input  logic [127:0]  user_i,
  input  logic [31:0]   address_i,
  input  logic [31:0]   value_i,

  output logic [31:0]   flags_o,
  output logic [31:0]   value_o,
  output logic [31:0]   access_address_o,
  output logic [31:0]   access_value_o,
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
  logic [11:0]            awaddr, araddr;
  logic [4:0]             valid, last, removed;
  logic [Ports-1:0]       stored, dropped;

  assign awaddr = flags_i[3] ? address_i[11:0] : ~address_i[11:0];
  assign araddr = flags_i[6] ? address_i[11:0] : ~address_i[11:0];

`ifdef AQM_AXIS
`define AQM_TAP block.u_port
  logic [15:0] user;

  aqm_axis_queue #(
    .Algorithm(Algorithm), .DataWidth(DataWidth), .UserWidth(16), .FlowHash(FlowHash), .BufferBytes(BufferBytes),
    .BufferPackets(BufferPackets), .MaxFrameBytes(MaxFrameBytes), .ClockMhz(ClockMhz), .SetupWrites(SetupWrites),
    .Setup(Setup)
  ) block (
    .clk_i, .rst_ni(!flags_i[0]), .s_axil_aclk(bus_clk_i), .s_axil_aresetn(!flags_i[12]),
    .s_axis_tvalid(flags_i[1]), .s_axis_tlast(flags_i[2]), .s_axis_tready(flags_o[0]),
    .s_axis_tdata(data_i[DataWidth-1:0]), .s_axis_tkeep(keep_i[DataWidth/8-1:0]), .s_axis_tuser(user_i[15:0]),
    .m_axis_tdata(data[0]), .m_axis_tkeep(keep[0]), .m_axis_tuser(user), .m_axis_tvalid(valid[0]),
    .m_axis_tready(flags_i[16]), .m_axis_tlast(last[0]),
    .s_axil_awvalid(flags_i[3]), .s_axil_wvalid(flags_i[4]), .s_axil_bready(flags_i[5]), .s_axil_arvalid(flags_i[6]),
    .s_axil_rready(flags_i[7]), .s_axil_wstrb(flags_i[11:8]), .s_axil_wdata(value_i),
    .s_axil_awaddr(awaddr), .s_axil_araddr(araddr),
    .s_axil_awready(flags_o[1]), .s_axil_wready(flags_o[2]), .s_axil_bvalid(flags_o[3]), .s_axil_arready(flags_o[4]),
    .s_axil_rvalid(flags_o[5]), .s_axil_bresp(flags_o[7:6]), .s_axil_rresp(flags_o[9:8]), .s_axil_rdata(value_o)
  );

  assign user_o[0]          = 128'(user);
  assign stored             = `AQM_TAP.stored_o;
  assign dropped            = `AQM_TAP.dropped_o;
  assign removed[0]         = `AQM_TAP.removed_o;
  assign bytes_stored_o     = 32'(`AQM_TAP.settled_bytes_o);
  assign bytes_dropped_o    = bytes_stored_o;
  assign bytes_removed_o[0] = 32'(`AQM_TAP.removed_bytes_o);
`else
`define AQM_TAP block.gen_port[i].u_port
`define AQM_PORT(n) \
    .m_axis_``n``_tdata(data[n]), .m_axis_``n``_tkeep(keep[n]), .m_axis_``n``_tuser(user_o[n]), \
    .m_axis_``n``_tvalid(valid[n]), .m_axis_``n``_tready(flags_i[16+n]), .m_axis_``n``_tlast(last[n]), \
    .pkt_removed_``n(removed[n]), .bytes_removed_``n(bytes_removed_o[n])

  aqm_output_queues #(
    .C_M_AXIS_DATA_WIDTH(DataWidth), .C_S_AXIS_DATA_WIDTH(DataWidth), .NUM_QUEUES(Ports), .ALGORITHM(Algorithm),
    .BUFFER_BYTES(BufferBytes), .BUFFER_PACKETS(BufferPackets), .CLOCK_MHZ(ClockMhz)
  ) block (
    .axis_aclk(clk_i), .axis_resetn(!flags_i[0]), .S_AXI_ACLK(bus_clk_i), .S_AXI_ARESETN(!flags_i[12]),
    .s_axis_tvalid(flags_i[1]), .s_axis_tlast(flags_i[2]), .s_axis_tready(flags_o[0]),
    .s_axis_tdata(data_i[DataWidth-1:0]), .s_axis_tkeep(keep_i[DataWidth/8-1:0]), .s_axis_tuser(user_i),
    `AQM_PORT(0), `AQM_PORT(1), `AQM_PORT(2), `AQM_PORT(3), `AQM_PORT(4),
    .pkt_stored(stored), .bytes_stored(bytes_stored_o), .pkt_dropped(dropped), .bytes_dropped(bytes_dropped_o),
    .S_AXI_AWVALID(flags_i[3]), .S_AXI_WVALID(flags_i[4]), .S_AXI_BREADY(flags_i[5]), .S_AXI_ARVALID(flags_i[6]),
    .S_AXI_RREADY(flags_i[7]), .S_AXI_WSTRB(flags_i[11:8]), .S_AXI_WDATA(value_i),
    .S_AXI_AWADDR(awaddr), .S_AXI_ARADDR(araddr),
    .S_AXI_AWREADY(flags_o[1]), .S_AXI_WREADY(flags_o[2]), .S_AXI_BVALID(flags_o[3]), .S_AXI_ARREADY(flags_o[4]),
    .S_AXI_RVALID(flags_o[5]), .S_AXI_BRESP(flags_o[7:6]), .S_AXI_RRESP(flags_o[9:8]), .S_AXI_RDATA(value_o)
  );
`endif

  // A register access, once it is on the queue's clock.
  assign flags_o[31:10]   = 22'({block.bus.mask[24], block.bus.mask[16], block.bus.mask[8], block.bus.mask[0],
                                 block.bus.read, block.bus.write});
  assign access_address_o = 32'({block.bus.word, 2'd0});
  assign access_value_o   = block.bus.data;

  for (genvar i = 0; i < Ports; i++) begin : gen_tap
    logic [15:0] pick_queue;
    logic [4:0]  linked;
    logic        finished, overrun, pop_drops;

`ifdef AQM_FIRST_RELEASE
    assign {overrun, finished} = {1'b0, removed[i]};
`else
    assign {overrun, finished} = {`AQM_TAP.overrun, `AQM_TAP.finished.valid};
`endif

    if (Queues > 1) begin : gen_linked
`ifndef AQM_FIRST_RELEASE
      assign pop_drops  = `AQM_TAP.gen_linked.discard;
      assign pick_queue = 16'(`AQM_TAP.gen_linked.u_store.pick_queue);
      assign linked     = {
        `AQM_TAP.gen_linked.u_store.phase_q[3],
        `AQM_TAP.gen_linked.scarce,
        `AQM_TAP.gen_linked.u_store.answered,
        `AQM_TAP.gen_linked.u_store.u_scheduler.evicting_q,
        `AQM_TAP.gen_linked.u_store.pick
      };
`endif
    end else begin : gen_ring
      assign {pop_drops, pick_queue, linked} = {`AQM_TAP.head_drop, 21'd0};
    end

    assign data_o[i]       = 1024'(data[i]);
    assign keep_o[i]       = 128'(keep[i]);
    assign beat_o[i]       = `AQM_TAP.beat;
    assign response_o[i]   = `AQM_TAP.response;
    assign port_flags_o[i] = 32'({
      pick_queue, linked, overrun, finished, pop_drops,
      `AQM_TAP.pop,
      `AQM_TAP.response_valid && `AQM_TAP.response_ready,
      `AQM_TAP.beat_ready,
      `AQM_TAP.beat_valid,
      removed[i], dropped[i], stored[i], last[i], valid[i]
    });
  end

endmodule
