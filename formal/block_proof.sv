// The AXI rules at the ports of aqm_output_queues, with SUME's width and five ports.
//
// The prover cuts out the queues, cores and registers, so that their outputs take any value. What
// remains is what drives the ports, and the claims hold for every algorithm.
module block_proof (
  input logic       clk_i,
  input logic       rst_ni,
  input logic       bus_rst_ni,
  input logic [4:0] tready_i,
  input logic       awvalid_i,
  input logic       wvalid_i,
  input logic       arvalid_i,
  input logic       bready_i,
  input logic       rready_i
);

  logic             rst_n, bus_rst_n, started;
  logic [4:0]       tvalid, tlast;
  logic [5*256-1:0] tdata;
  logic [5*32-1:0]  tkeep;
  logic [5*128-1:0] tuser;
  logic             awvalid, awready, wvalid, wready, arvalid, arready, bvalid, rvalid;
  logic [1:0]       bresp, rresp;
  logic [31:0]      rdata;

  proof_reset u_reset (.clk_i, .rst_ni, .rst_no(rst_n), .started_o(started));
  proof_reset u_bus_reset (.clk_i, .rst_ni(bus_rst_ni), .rst_no(bus_rst_n), .started_o());

  // The inputs that are left open take any value.
  aqm_output_queues #(.ALGORITHM("droptail"), .BUFFER_BYTES(4096), .BUFFER_PACKETS(16)) u_block (
    .axis_aclk(clk_i), .axis_resetn(rst_n),
    .m_axis_0_tvalid(tvalid[0]), .m_axis_0_tready(tready_i[0]), .m_axis_0_tlast(tlast[0]),
    .m_axis_0_tdata(tdata[256*0+:256]), .m_axis_0_tkeep(tkeep[32*0+:32]), .m_axis_0_tuser(tuser[128*0+:128]),
    .m_axis_1_tvalid(tvalid[1]), .m_axis_1_tready(tready_i[1]), .m_axis_1_tlast(tlast[1]),
    .m_axis_1_tdata(tdata[256*1+:256]), .m_axis_1_tkeep(tkeep[32*1+:32]), .m_axis_1_tuser(tuser[128*1+:128]),
    .m_axis_2_tvalid(tvalid[2]), .m_axis_2_tready(tready_i[2]), .m_axis_2_tlast(tlast[2]),
    .m_axis_2_tdata(tdata[256*2+:256]), .m_axis_2_tkeep(tkeep[32*2+:32]), .m_axis_2_tuser(tuser[128*2+:128]),
    .m_axis_3_tvalid(tvalid[3]), .m_axis_3_tready(tready_i[3]), .m_axis_3_tlast(tlast[3]),
    .m_axis_3_tdata(tdata[256*3+:256]), .m_axis_3_tkeep(tkeep[32*3+:32]), .m_axis_3_tuser(tuser[128*3+:128]),
    .m_axis_4_tvalid(tvalid[4]), .m_axis_4_tready(tready_i[4]), .m_axis_4_tlast(tlast[4]),
    .m_axis_4_tdata(tdata[256*4+:256]), .m_axis_4_tkeep(tkeep[32*4+:32]), .m_axis_4_tuser(tuser[128*4+:128]),
    .S_AXI_ACLK(clk_i), .S_AXI_ARESETN(bus_rst_n),
    .S_AXI_AWVALID(awvalid), .S_AXI_AWREADY(awready), .S_AXI_WVALID(wvalid), .S_AXI_WREADY(wready),
    .S_AXI_BVALID(bvalid), .S_AXI_BREADY(bready_i), .S_AXI_BRESP(bresp),
    .S_AXI_ARVALID(arvalid), .S_AXI_ARREADY(arready),
    .S_AXI_RVALID(rvalid), .S_AXI_RREADY(rready_i), .S_AXI_RRESP(rresp), .S_AXI_RDATA(rdata)
  );

  // On each channel that the block drives, valid is low after reset and never withdrawn, and the
  // payload holds until it is taken.
  logic [4:0] stream_broken, stream_stalled;
  logic [1:0] bus_broken, bus_stalled;

  for (genvar i = 0; i < 5; i++) begin : gen_port
    proof_channel #(.Width(1 + 256 + 32 + 128)) u_stream (
      .clk_i, .rst_ni(rst_n), .valid_i(tvalid[i]), .ready_i(tready_i[i]),
      .payload_i({tlast[i], tdata[256*i+:256], tkeep[32*i+:32], tuser[128*i+:128]}),
      .broken_o(stream_broken[i]), .stalled_o(stream_stalled[i])
    );
  end
  proof_channel #(.Width(2)) u_b (
    .clk_i, .rst_ni(bus_rst_n), .valid_i(bvalid), .ready_i(bready_i), .payload_i(bresp),
    .broken_o(bus_broken[0]), .stalled_o(bus_stalled[0])
  );
  proof_channel #(.Width(34)) u_r (
    .clk_i, .rst_ni(bus_rst_n), .valid_i(rvalid), .ready_i(rready_i), .payload_i({rresp, rdata}),
    .broken_o(bus_broken[1]), .stalled_o(bus_stalled[1])
  );

  (* keep *) logic violates_axis_hold, reaches_axis_hold, violates_axil_hold, reaches_axil_hold_b, reaches_axil_hold_r;

  assign violates_axis_hold  = started && stream_broken != '0;
  assign reaches_axis_hold   = started && stream_stalled == '1;
  assign violates_axil_hold  = started && bus_broken != '0;
  assign reaches_axil_hold_b = started && bus_stalled[0];
  assign reaches_axil_hold_r = started && bus_stalled[1];

  // A master that keeps each valid up until it is taken, and what it is owed.
  logic [2:0] offered_q, owed_q, taken, answered;

  assign {awvalid, wvalid, arvalid} = {awvalid_i, wvalid_i, arvalid_i} | offered_q;

  assign taken    = {awvalid && awready, wvalid && wready, arvalid && arready};
  assign answered = {{2{bvalid && bready_i}}, rvalid && rready_i};

  always_ff @(posedge clk_i) begin
    offered_q <= bus_rst_n ? {awvalid, wvalid, arvalid} & ~taken : '0;
    owed_q    <= bus_rst_n ? owed_q & ~answered | taken : '0;
  end

  // A response follows its whole request, once, and no request is taken while one of its kind is owed.
  (* keep *) logic violates_axil_answers, reaches_axil_answers_write, reaches_axil_answers_read;

  assign violates_axil_answers = started &&
    (bvalid && owed_q[2:1] != '1 || rvalid && !owed_q[0] || (taken & owed_q & ~answered) != '0);
  assign reaches_axil_answers_write = started && answered[2];
  assign reaches_axil_answers_read  = started && answered[0];

endmodule
