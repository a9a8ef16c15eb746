// A queue with active queue management, for any AXI-Stream of Ethernet frames.
//
// It never stalls its input. With one queue it takes a frame a clock, and with several a frame in
// four clocks. Its registers are those of the NetFPGA block's first port. docs/queue.md describes it.
module aqm_axis_queue #(
  parameter logic [127:0] Algorithm     = "red",
  parameter int           DataWidth     = 64,      // a power of two, 8 to 1024
  parameter int           UserWidth     = 1,       // 1 or more
  parameter int           Queues        = aqm_addr_pkg::queues(Algorithm),  // 1 to 1024
  parameter bit           FlowHash      = Queues > 1,  // without it the core is told a hash of zero
  parameter int           BufferBytes   = 65536,   // a power of two, 4 KiB to 64 MiB
  parameter int           BufferPackets = 512,     // a power of two, 16 to 32768
  parameter int           MaxFrameBytes = 9216,    // 64 to 32768, rounded up to whole transfers
  parameter int           ClockMhz      = 200,     // the reset value of that register
  parameter bit           Control       = 1,       // without it the AXI4-Lite port does nothing

  // Register writes to make after each reset: each {byte address, value}, the first in the highest bits.
  parameter int                                            SetupWrites = 0,
  parameter logic [64*(SetupWrites>0 ? SetupWrites : 1)-1:0] Setup       = '0
) (
  input  logic                   clk_i,
  input  logic                   rst_ni,

  input  logic [DataWidth-1:0]   s_axis_tdata,
  input  logic [DataWidth/8-1:0] s_axis_tkeep,
  input  logic [UserWidth-1:0]   s_axis_tuser,
  input  logic                   s_axis_tvalid,
  output logic                   s_axis_tready,
  input  logic                   s_axis_tlast,

  output logic [DataWidth-1:0]   m_axis_tdata,
  output logic [DataWidth/8-1:0] m_axis_tkeep,
  output logic [UserWidth-1:0]   m_axis_tuser,
  output logic                   m_axis_tvalid,
  input  logic                   m_axis_tready,
  output logic                   m_axis_tlast,

  input  logic                   s_axil_aclk,     // any clock
  input  logic                   s_axil_aresetn,
  input  logic [11:0]            s_axil_awaddr,
  input  logic                   s_axil_awvalid,
  output logic                   s_axil_awready,
  input  logic [31:0]            s_axil_wdata,
  input  logic [3:0]             s_axil_wstrb,
  input  logic                   s_axil_wvalid,
  output logic                   s_axil_wready,
  output logic [1:0]             s_axil_bresp,
  output logic                   s_axil_bvalid,
  input  logic                   s_axil_bready,
  input  logic [11:0]            s_axil_araddr,
  input  logic                   s_axil_arvalid,
  output logic                   s_axil_arready,
  output logic [31:0]            s_axil_rdata,
  output logic [1:0]             s_axil_rresp,
  output logic                   s_axil_rvalid,
  input  logic                   s_axil_rready
);

  localparam int Bytes     = DataWidth / 8;
  localparam int SideWidth = UserWidth + Bytes;
  localparam int MostWords = (MaxFrameBytes + Bytes - 1) / Bytes;

  // A module that does not exist stops every tool, and its name is the message.
  if (DataWidth != 2 ** $clog2(DataWidth) || DataWidth < 8 || DataWidth > 1024) begin : gen_bad_data
    DataWidth_must_be_a_power_of_two_from_8_to_1024 u_refused ();
  end
  if (UserWidth < 1) begin : gen_bad_user
    UserWidth_must_be_1_or_more u_refused ();
  end
  if (Queues < 1 || Queues > 1024 || (Queues == 1 && aqm_addr_pkg::queues(Algorithm) > 1)) begin : gen_bad_queues
    Queues_must_be_1_to_1024_and_not_1_for_this_algorithm u_refused ();
  end
  if (BufferBytes != 2 ** $clog2(BufferBytes) || BufferBytes < 2 ** 12 || BufferBytes > 2 ** 26) begin : gen_bad_bytes
    BufferBytes_must_be_a_power_of_two_from_4_KiB_to_64_MiB u_refused ();
  end
  if (BufferPackets != 2 ** $clog2(BufferPackets) || BufferPackets < 16 || BufferPackets > 32768) begin : gen_bad_packets
    BufferPackets_must_be_a_power_of_two_from_16_to_32768 u_refused ();
  end
  if (MaxFrameBytes < 64 || MaxFrameBytes > 32768) begin : gen_bad_frame
    MaxFrameBytes_must_be_64_to_32768 u_refused ();
  end
  if (ClockMhz < 1 || ClockMhz > 1023) begin : gen_bad_clock
    ClockMhz_must_be_1_to_1023 u_refused ();
  end

  // The way in.
  logic [DataWidth-1:0] in_data, data;
  logic [SideWidth-1:0] in_side, side;
  logic [31:0]          seed;
  aqm_oq_pkg::frame_t   in_frame, arrival_frame, frame;
  logic                 in_valid, in_last, in_bad, overrun, arrival, ruled, used, valid, last, bad;

  assign s_axis_tready = 1'b1;

  aqm_axis_ingress #(.DataWidth(DataWidth), .UserWidth(UserWidth), .MostWords(MostWords), .Hashed(FlowHash)) u_ingress (
    .clk_i, .rst_ni, .seed_i(seed), .valid_i(s_axis_tvalid), .data_i(s_axis_tdata), .keep_i(s_axis_tkeep),
    .user_i(s_axis_tuser), .last_i(s_axis_tlast), .valid_o(in_valid), .data_o(in_data), .side_o(in_side),
    .last_o(in_last), .bad_o(in_bad), .frame_o(in_frame)
  );

  if (Queues == 1) begin : gen_staged
    logic [SideWidth+DataWidth-1:0] whole_word;
    logic                           room, whole_valid, whole_first, whole_last;

    assign arrival = whole_valid && whole_first;
    assign bad     = 1'b0;

    aqm_axis_frame_fifo #(.Width(SideWidth + DataWidth), .MostWords(MostWords)) u_whole (
      .clk_i, .rst_ni, .valid_i(in_valid), .word_i({in_side, in_data}), .last_i(in_last), .bad_i(in_bad),
      .frame_i(in_frame), .overrun_o(overrun), .room_i(room), .valid_o(whole_valid), .word_o(whole_word),
      .first_o(whole_first), .last_o(whole_last), .frame_o(arrival_frame)
    );

    aqm_oq_staging #(.Width(aqm_oq_pkg::FrameWidth + SideWidth + DataWidth), .Ports(1), .BlockRam(1)) u_staging (
      .clk_i, .rst_ni, .room_o(room), .valid_i(whole_valid), .ports_i(1'b1), .last_i(whole_last),
      .word_i({arrival_frame, whole_word}), .ruled_i(ruled), .used_o(used),
      .valid_o(valid), .last_o(last), .word_o({frame, side, data})
    );
  end else begin : gen_direct
    logic unused_ruled;

    assign unused_ruled                          = ruled;
    assign {overrun, arrival, used}              = '0;
    assign arrival_frame                         = '0;
    assign {valid, last, bad, frame, side, data} = {in_valid, in_last, in_bad, in_frame, in_side, in_data};
  end

  // The registers.
  aqm_oq_pkg::access_t             bus_access, access;
  aqm_oq_pkg::bus_t                bus;
  aqm_oq_pkg::reply_t              reply;
  logic [aqm_oq_pkg::TimeWidth-1:0] now;
  logic [63:0]                     value;
  logic [31:0]                     read_data;
  logic                            loaded, served, done, writing, sent;

  if (Control) begin : gen_control
    aqm_oq_bus u_bus (
      .bus_clk_i(s_axil_aclk), .bus_rst_ni(s_axil_aresetn),
      .awaddr_i(s_axil_awaddr), .awvalid_i(s_axil_awvalid), .awready_o(s_axil_awready),
      .wdata_i(s_axil_wdata), .wstrb_i(s_axil_wstrb), .wvalid_i(s_axil_wvalid), .wready_o(s_axil_wready),
      .bresp_o(s_axil_bresp), .bvalid_o(s_axil_bvalid), .bready_i(s_axil_bready),
      .araddr_i(s_axil_araddr), .arvalid_i(s_axil_arvalid), .arready_o(s_axil_arready),
      .rdata_o(s_axil_rdata), .rresp_o(s_axil_rresp), .rvalid_o(s_axil_rvalid), .rready_i(s_axil_rready),
      .clk_i, .access_o(bus_access), .done_i(done && loaded), .data_i(read_data)
    );
  end else begin : gen_no_control
    logic unused_bus;

    assign unused_bus = ^{s_axil_aclk, s_axil_aresetn, s_axil_awaddr, s_axil_awvalid, s_axil_wdata, s_axil_wstrb,
                          s_axil_wvalid, s_axil_bready, s_axil_araddr, s_axil_arvalid, s_axil_rready, read_data,
                          done, loaded};
    assign bus_access = '0;

    assign {s_axil_awready, s_axil_wready, s_axil_bresp, s_axil_bvalid} = '0;
    assign {s_axil_arready, s_axil_rdata, s_axil_rresp, s_axil_rvalid}  = '0;
  end

  if (SetupWrites > 0) begin : gen_loader
    aqm_oq_loader #(.Writes(SetupWrites), .Setup(Setup), .Shared(Control)) u_loader (
      .clk_i, .rst_ni, .access_i(bus_access), .loaded_o(loaded), .access_o(access), .served_i(served)
    );
  end else begin : gen_no_loader
    logic unused_served;

    assign unused_served = served;
    assign loaded        = 1'b1;
    assign access        = bus_access;
  end

  aqm_oq_registers #(
    .Name(Algorithm[63:0]), .Ports(1), .Queues(Queues), .CellBytes(aqm_oq_pkg::cell_bytes(Bytes, Queues)),
    .BufferBytes(BufferBytes), .BufferPackets(BufferPackets), .ClockMhz(ClockMhz)
  ) u_registers (
    .clk_i, .rst_ni, .access_i(access), .served_o(served), .done_o(done), .data_o(read_data), .bus_o(bus),
    .replies_i(reply), .writing_i(writing), .value_o(value), .now_o(now), .seed_o(seed), .resting_i(!in_valid),
    .arrived_i(in_valid && in_last), .no_port_i(1'b0), .bad_length_i(in_valid && in_last && in_bad), .sent_i(sent)
  );

  // The queue.
  logic [16:0] unused_meta;
  logic [15:0] unused_settled_bytes, unused_removed_bytes;
  logic        unused_stored, unused_dropped, unused_removed;

  aqm_oq_port #(
    .Algorithm(Algorithm), .Queues(Queues), .DataWidth(DataWidth), .SideWidth(SideWidth), .MetaWidth(1),
    .BufferBytes(BufferBytes), .BufferPackets(BufferPackets)
  ) u_port (
    .clk_i, .rst_ni, .now_i(now), .bus_i(bus), .reply_o(reply), .value_i(value), .writing_o(writing),
    .overrun_i(overrun), .arrival_i(arrival), .arrival_frame_i(arrival_frame), .ruled_o(ruled), .used_i(used),
    .valid_i(valid), .data_i(data), .side_i(side), .last_i(last), .bad_i(bad), .meta_i(1'b0), .frame_i(frame),
    .tdata_o(m_axis_tdata), .tside_o({m_axis_tuser, m_axis_tkeep}), .tmeta_o(unused_meta),
    .tvalid_o(m_axis_tvalid), .tready_i(m_axis_tready), .tlast_o(m_axis_tlast),
    .sent_o(sent), .stored_o(unused_stored), .dropped_o(unused_dropped), .settled_bytes_o(unused_settled_bytes),
    .removed_o(unused_removed), .removed_bytes_o(unused_removed_bytes)
  );

endmodule
