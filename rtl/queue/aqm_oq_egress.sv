// Meets each word from the buffer with what is known of its frame, marks it and drives the stream.
module aqm_oq_egress #(
  parameter int DataWidth = 256,
  parameter int SideWidth = 32,
  parameter int MetaWidth = 128
) (
  input  logic                   clk_i,
  input  logic                   rst_ni,
  output logic                   read_o,     // the whole way from the reader moves on

  input  logic                   valid_i,
  input  logic [5:0]             position_i,
  input  logic                   last_i,
  input  logic [MetaWidth-1:0]   meta_i,
  input  aqm_oq_pkg::header_t    header_i,
  input  logic                   marked_i,
  input  logic [DataWidth-1:0]   data_i,     // these two come two moves after the others
  input  logic [SideWidth-1:0]   side_i,

  output logic [DataWidth-1:0]   tdata_o,
  output logic [SideWidth-1:0]   tside_o,
  output logic [MetaWidth-1:0]   tmeta_o,
  output logic                   tvalid_o,
  input  logic                   tready_i,
  output logic                   tlast_o
);

  logic [MetaWidth-1:0] meta_s1_q, meta_s2_q;
  aqm_oq_pkg::header_t  header_s1_q, header_s2_q;
  logic [5:0]           position_s1_q, position_s2_q;
  logic                 valid_s1_q, valid_s2_q, last_s1_q, last_s2_q, marked_s1_q, marked_s2_q;
  logic [DataWidth-1:0] data;

  always_ff @(posedge clk_i) begin
    if (read_o) begin
      {meta_s2_q, meta_s1_q}         <= {meta_s1_q, meta_i};
      {header_s2_q, header_s1_q}     <= {header_s1_q, header_i};
      {position_s2_q, position_s1_q} <= {position_s1_q, position_i};
      {last_s2_q, last_s1_q}         <= {last_s1_q, last_i};
      {marked_s2_q, marked_s1_q}     <= {marked_s1_q, marked_i};
    end
    if (!rst_ni) {valid_s2_q, valid_s1_q} <= '0;
    else if (read_o) {valid_s2_q, valid_s1_q} <= {valid_s1_q, valid_i};
  end

  aqm_oq_marker #(.DataWidth(DataWidth)) u_marker (
    .mark_i(marked_s2_q), .header_i(header_s2_q), .position_i(position_s2_q), .data_i, .data_o(data)
  );

  aqm_stream_stage #(.Width(1 + MetaWidth + SideWidth + DataWidth)) u_output (
    .clk_i, .rst_ni,
    .in_valid_i(valid_s2_q), .in_ready_o(read_o), .in_data_i({last_s2_q, meta_s2_q, side_i, data}),
    .out_valid_o(tvalid_o), .out_ready_i(tready_i), .out_data_o({tlast_o, tmeta_o, tside_o, tdata_o})
  );

`ifdef AQM_ASSERT
  FrameHasNoGap_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    valid_s2_q && !last_s2_q |-> valid_s1_q);
`endif

endmodule
