// An AXI4-Lite slave that turns each transaction into one request, and serves one at a time.
//
// write_o or read_o is high for one clock. Address, data and strobes then hold until done_i, which
// may come in the same clock or any later one. Every response is OKAY, and every output a register.
module aqm_axil_slave #(
  parameter int AddressWidth = 12
) (
  input  logic                    clk_i,
  input  logic                    rst_ni,

  input  logic [AddressWidth-1:0] awaddr_i,
  input  logic                    awvalid_i,
  output logic                    awready_o,
  input  logic [31:0]             wdata_i,
  input  logic [3:0]              wstrb_i,
  input  logic                    wvalid_i,
  output logic                    wready_o,
  output logic [1:0]              bresp_o,
  output logic                    bvalid_o,
  input  logic                    bready_i,
  input  logic [AddressWidth-1:0] araddr_i,
  input  logic                    arvalid_i,
  output logic                    arready_o,
  output logic [31:0]             rdata_o,
  output logic [1:0]              rresp_o,
  output logic                    rvalid_o,
  input  logic                    rready_i,

  output logic                    write_o,
  output logic                    read_o,
  output logic [AddressWidth-1:0] address_o,
  output logic [31:0]             data_o,
  output logic [3:0]              strobes_o,
  input  logic                    done_i,   // ignored while no request is pending
  input  logic [31:0]             data_i    // a read's result, with done_i
);

  localparam logic [1:0] Okay = 2'b00;

  logic idle, start_write, start_read;
  logic pending_q;  // a request awaits done_i
  logic reading_q;  // the latest request is a read

  // When both kinds wait they take turns, so neither starves.
  assign idle        = !pending_q && !bvalid_o && !rvalid_o;
  assign start_write = idle && awvalid_i && wvalid_i && (reading_q || !arvalid_i);
  assign start_read  = idle && arvalid_i && !start_write;

  assign awready_o = write_o;
  assign wready_o  = write_o;
  assign arready_o = read_o;
  assign bresp_o   = Okay;
  assign rresp_o   = Okay;

  always_ff @(posedge clk_i) begin
    if (idle) begin
      address_o <= start_write ? awaddr_i : araddr_i;
      data_o    <= wdata_i;
      strobes_o <= wstrb_i;
    end
    if (pending_q) rdata_o <= data_i;
    if (!rst_ni) begin
      write_o   <= 1'b0;
      read_o    <= 1'b0;
      pending_q <= 1'b0;
      reading_q <= 1'b0;
      bvalid_o  <= 1'b0;
      rvalid_o  <= 1'b0;
    end else begin
      write_o   <= start_write;
      read_o    <= start_read;
      pending_q <= pending_q ? !done_i : start_write || start_read;
      bvalid_o  <= bvalid_o ? !bready_i : pending_q && done_i && !reading_q;
      rvalid_o  <= rvalid_o ? !rready_i : pending_q && done_i && reading_q;
      if (start_write || start_read) reading_q <= start_read;
    end
  end

`ifdef AQM_ASSERT
  initial begin
    AddressWidthLegal_A: assert (AddressWidth >= 1);
  end

  OneTransactionAtATime_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    $onehot0({pending_q, bvalid_o, rvalid_o}));
  RequestMatchesItsKind_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    write_o || read_o |-> pending_q && read_o == reading_q && write_o != reading_q);
`endif

endmodule
