// An AXI4-Lite port on its own clock, as register accesses on the queue's clock.
module aqm_oq_bus (
  input  logic                bus_clk_i,
  input  logic                bus_rst_ni,
  input  logic [11:0]         awaddr_i,
  input  logic                awvalid_i,
  output logic                awready_o,
  input  logic [31:0]         wdata_i,
  input  logic [3:0]          wstrb_i,
  input  logic                wvalid_i,
  output logic                wready_o,
  output logic [1:0]          bresp_o,
  output logic                bvalid_o,
  input  logic                bready_i,
  input  logic [11:0]         araddr_i,
  input  logic                arvalid_i,
  output logic                arready_o,
  output logic [31:0]         rdata_o,
  output logic [1:0]          rresp_o,
  output logic                rvalid_o,
  input  logic                rready_i,

  input  logic                clk_i,
  output aqm_oq_pkg::access_t access_o,
  input  logic                done_i,
  input  logic [31:0]         data_i
);

  aqm_oq_pkg::access_t access;
  logic [31:0]         write_data, read_data;
  logic [9:0]          word;
  logic [3:0]          strobes;
  logic [1:0]          unused_byte;
  logic                write, read, done;

  aqm_axil_slave #(.AddressWidth(12)) u_slave (
    .*, .clk_i(bus_clk_i), .rst_ni(bus_rst_ni), .write_o(write), .read_o(read), .address_o({word, unused_byte}),
    .data_o(write_data), .strobes_o(strobes), .done_i(done), .data_i(read_data)
  );

  assign access.write   = write;
  assign access.read    = read;
  assign access.word    = word;
  assign access.data    = write_data;
  assign access.strobes = strobes;

  aqm_oq_crossing u_crossing (
    .bus_clk_i, .bus_rst_ni, .bus_access_i(access), .bus_done_o(done), .bus_data_o(read_data),
    .clk_i, .access_o, .done_i, .data_i
  );

endmodule
