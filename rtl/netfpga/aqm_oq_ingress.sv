// Reads each frame's first transfer, and holds the frame to the length that its tuser states.
//
// Space is reserved from that length. A frame with fewer or more transfers therefore ends with bad_o,
// at its stated length at the latest, and the rest of it is discarded.
module aqm_oq_ingress #(
  parameter int DataWidth = 256,
  parameter int UserWidth = 128,
  parameter int Queues    = 5
) (
  input  logic                   clk_i,
  input  logic                   rst_ni,
  input  logic                   valid_i,   // a transfer is accepted
  input  logic [DataWidth-1:0]   data_i,
  input  logic [DataWidth/8-1:0] keep_i,
  input  logic [UserWidth-1:0]   user_i,
  input  logic                   last_i,

  output logic                   valid_o,
  output logic [DataWidth-1:0]   data_o,
  output logic [DataWidth/8-1:0] keep_o,
  output logic                   first_o,
  output logic                   last_o,
  output logic                   bad_o,
  output logic [UserWidth-17:0]  meta_o,    // tuser above the length; these three hold for a whole frame
  output aqm_oq_pkg::frame_t     frame_o,
  output logic [Queues-1:0]      queues_o
);

  localparam int Bytes = DataWidth / 8;

  logic [DataWidth-1:0] data_s1_q;
  logic [Bytes-1:0]     keep_s1_q;
  logic [UserWidth-1:0] user_s1_q;
  logic                 valid_s1_q, last_s1_q, first_s1_q, surplus_q;
  logic [15:0]          length;
  logic [11:0]          words, left_q;
  logic [Queues-1:0]    queues;
  logic                 due, empty;
  aqm_oq_pkg::header_t  header;
  aqm_oq_pkg::frame_t   frame;

  assign length = user_s1_q[15:0];
  assign words  = 12'((17'(length) + 17'(Bytes - 1)) >> $clog2(Bytes));
  assign due    = first_s1_q ? length <= 16'(Bytes) : left_q == 12'd2;
  assign empty  = first_s1_q && length == '0;

  assign frame.length = length;
  assign frame.words  = words;
  assign frame.header = header;

  // Even bits are Ethernet ports. Odd bits are DMA, and share the last queue.
  for (genvar i = 0; i < Queues - 1; i++) begin : gen_ethernet
    assign queues[i] = user_s1_q[24+2*i];
  end
  assign queues[Queues-1] = (user_s1_q[31:24] & 8'haa) != '0;

  aqm_oq_parser u_parser (.clk_i, .data_i(data_s1_q[191:0]), .length_i(user_i[15:0]), .header_o(header));

  always_ff @(posedge clk_i) begin
    data_s1_q <= data_i;
    keep_s1_q <= keep_i;
    user_s1_q <= user_i;
    last_s1_q <= last_i;
    data_o    <= data_s1_q;
    keep_o    <= keep_s1_q;
    first_o   <= first_s1_q;
    last_o    <= last_s1_q || due;
    bad_o     <= last_s1_q != due || empty;
    // The transfers that were left before the latest one.
    if (valid_s1_q) left_q <= first_s1_q ? words : left_q - 1'b1;
    if (first_s1_q) begin
      meta_o   <= user_s1_q[UserWidth-1:16];
      frame_o  <= frame;
      queues_o <= empty ? '0 : queues;
    end
    if (!rst_ni) begin
      valid_s1_q <= 1'b0;
      valid_o    <= 1'b0;
      first_s1_q <= 1'b1;
      surplus_q  <= 1'b0;
    end else begin
      valid_s1_q <= valid_i;
      valid_o    <= valid_s1_q && !surplus_q;
      if (valid_s1_q) first_s1_q <= last_s1_q;
      if (valid_s1_q) surplus_q <= !last_s1_q && (surplus_q || due);
    end
  end

`ifdef AQM_ASSERT
  initial begin
    HeaderIsInFirstTransfer_A: assert (DataWidth >= 256);
  end

  BadOnlyAtTheEnd_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    valid_o && bad_o |-> last_o);
  SurplusIsInsideAFrame_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    surplus_q |-> !first_s1_q);
`endif

endmodule
