// Reads each frame's first transfer, and holds the frame to the length that its tuser states.
//
// Space is reserved from that length. A frame with fewer or more transfers therefore ends with bad_o,
// at its stated length at the latest, and the rest of it is discarded.
module aqm_oq_ingress #(
  parameter int DataWidth = 256,
  parameter int UserWidth = 128,
  parameter int Ports     = 5,
  parameter bit Hashed    = 0
) (
  input  logic                   clk_i,
  input  logic                   rst_ni,
  input  logic [31:0]            seed_i,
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
  output logic [UserWidth-17:0]  meta_o,    // tuser above the length; it holds for a whole frame
  output aqm_oq_pkg::frame_t     frame_o,   // its ECN field is known with the first word, and all with the last
  output logic [Ports-1:0]       ports_o
);

  localparam int Bytes = DataWidth / 8;

  logic [DataWidth-1:0] data_s1_q, data_s2_q;
  logic [Bytes-1:0]     keep_s1_q, keep_s2_q;
  logic [UserWidth-1:0] user_s1_q, user_s2_q, user;
  logic [15:0]          length, stated_q, words, words_s2_q, frame_words, left_q, hash;
  logic [Ports-1:0]     ports, ports_s2_q;
  logic                 starts_q, valid_s1_q, last_s1_q, first_s1_q, surplus_q;
  logic                 valid_s2_q, first_s2_q, last_s2_q, bad_s2_q, due, empty;
  aqm_oq_pkg::header_t  header;

  assign length = user_s1_q[15:0];
  assign words  = 16'((17'(length) + 17'(Bytes - 1)) >> $clog2(Bytes));
  assign due    = first_s1_q ? length <= 16'(Bytes) : left_q == 16'd2;
  assign empty  = first_s1_q && length == '0;

  // Even bits are Ethernet ports. Odd bits are DMA, and share the last port.
  for (genvar i = 0; i < Ports - 1; i++) begin : gen_ethernet
    assign ports[i] = user_s1_q[24+2*i];
  end
  assign ports[Ports-1] = (user_s1_q[31:24] & 8'haa) != '0;

  aqm_oq_parser #(.DataWidth(DataWidth), .Hashed(Hashed)) u_parser (
    .clk_i, .rst_ni, .valid_i, .data_i, .last_i, .length_i(starts_q ? user_i[15:0] : stated_q), .seed_i,
    .header_o(header), .hash_o(hash)
  );

  always_ff @(posedge clk_i) begin
    if (starts_q) stated_q <= user_i[15:0];
    data_s1_q  <= data_i;
    keep_s1_q  <= keep_i;
    user_s1_q  <= user_i;
    last_s1_q  <= last_i;
    data_s2_q  <= data_s1_q;
    keep_s2_q  <= keep_s1_q;
    first_s2_q <= first_s1_q;
    last_s2_q  <= last_s1_q || due;
    bad_s2_q   <= last_s1_q != due || empty;
    // The transfers that were left before the latest one.
    if (valid_s1_q) left_q <= first_s1_q ? words : left_q - 1'b1;
    if (first_s1_q) begin
      user_s2_q  <= user_s1_q;
      words_s2_q <= words;
      ports_s2_q <= empty ? '0 : ports;
    end
    if (!rst_ni) begin
      {valid_s1_q, valid_s2_q, surplus_q} <= '0;
      {starts_q, first_s1_q}              <= '1;
    end else begin
      valid_s1_q <= valid_i;
      valid_s2_q <= valid_s1_q && !surplus_q;
      if (valid_i) starts_q <= last_i;
      if (valid_s1_q) first_s1_q <= last_s1_q;
      if (valid_s1_q) surplus_q <= !last_s1_q && (surplus_q || due);
    end
  end

  localparam int Width = DataWidth + Bytes + UserWidth + 16 + Ports + 3;

  logic [Width-1:0] early, late;

  assign early = {data_s2_q, keep_s2_q, user_s2_q, words_s2_q, ports_s2_q, first_s2_q, last_s2_q, bad_s2_q};
  assign {data_o, keep_o, user, frame_words, ports_o, first_o, last_o, bad_o} = late;

  if (Hashed) begin : gen_wait_for_hash
    localparam int Clocks = aqm_oq_pkg::HashClocks;

    aqm_flag_delay #(.Clocks(Clocks)) u_valid (.clk_i, .rst_ni, .flag_i(valid_s2_q), .flag_o(valid_o));
    aqm_delay #(.Width(Width), .Clocks(Clocks)) u_rest (.clk_i, .data_i(early), .data_o(late));
  end else begin : gen_no_wait
    assign valid_o = valid_s2_q;
    assign late    = early;
  end

  assign meta_o         = user[UserWidth-1:16];
  assign frame_o.length = user[15:0];
  assign frame_o.words  = frame_words;
  assign frame_o.hash   = hash;
  assign frame_o.header = header;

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
