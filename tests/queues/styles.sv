// Right queues of other styles than the example's.

// Cuts through, and stalls its input when it is full. It has sidebands, spare ports, no tkeep, and
// an asynchronous reset that is active low.
module stalling #(
  parameter int Width = 32
) (
  input  logic             aclk,
  input  logic             aresetn,
  input  logic             pause,
  input  logic             enable,
  output logic [9:0]       level,
  input  logic [Width-1:0] S_AXIS_TDATA,
  input  logic [2:0]       S_AXIS_TUSER,
  input  logic [11:0]      S_AXIS_TDEST,
  input  logic             S_AXIS_TVALID,
  output logic             S_AXIS_TREADY,
  input  logic             S_AXIS_TLAST,
  output logic [Width-1:0] M_AXIS_TDATA,
  output logic [2:0]       M_AXIS_TUSER,
  output logic [11:0]      M_AXIS_TDEST,
  output logic             M_AXIS_TVALID,
  input  logic             M_AXIS_TREADY,
  output logic             M_AXIS_TLAST
);
  logic [Width+15:0] words[512];
  logic [9:0]        write, read;

  assign level         = write - read;
  assign S_AXIS_TREADY = !level[9];
  assign M_AXIS_TVALID = level != 0 && enable && !pause;
  assign {M_AXIS_TLAST, M_AXIS_TUSER, M_AXIS_TDEST, M_AXIS_TDATA} = words[read[8:0]];

  always_ff @(posedge aclk or negedge aresetn)
    if (!aresetn) {write, read} <= '0;
    else begin
      if (S_AXIS_TVALID && S_AXIS_TREADY) begin
        words[write[8:0]] <= {S_AXIS_TLAST, S_AXIS_TUSER, S_AXIS_TDEST, S_AXIS_TDATA};
        write <= write + 1;
      end
      if (M_AXIS_TVALID && M_AXIS_TREADY) read <= read + 1;
    end
endmodule

// Keeps whole frames in slots, in two classes by two bits of the IP addresses. It serves the
// classes in turn, so it reorders flows. When a class is full it drops at that class's head. With
// Rest, it pauses for that many clocks after each frame, as a shaper does.
module slots #(
  parameter int Rest = 0
) (
  input  logic         clk_i,
  input  logic         rst_ni,
  input  logic [511:0] s_axis_tdata_i,
  input  logic [63:0]  s_axis_tkeep_i,
  input  logic         s_axis_tvalid_i,
  input  logic         s_axis_tlast_i,
  output logic [511:0] m_axis_tdata_o,
  output logic [63:0]  m_axis_tkeep_o,
  output logic         m_axis_tvalid_o,
  input  logic         m_axis_tready_i,
  output logic         m_axis_tlast_o
);
  logic [576:0] words[2][16][32], sending[32];
  logic [3:0]   head[2], tail[2];
  logic [4:0]   entered, sent;
  logic         joins, joins_q, turn, serves;
  int           resting;

  assign joins  = entered == 0 ? s_axis_tdata_i[8*31] ^ s_axis_tdata_i[8*33] : joins_q;
  assign serves = head[turn] != tail[turn] ? turn : !turn;
  assign {m_axis_tlast_o, m_axis_tkeep_o, m_axis_tdata_o} = sending[sent];

  always_ff @(posedge clk_i) begin
    if (s_axis_tvalid_i) begin
      words[joins][tail[joins]][entered] <= {s_axis_tlast_i, s_axis_tkeep_i, s_axis_tdata_i};
      entered <= s_axis_tlast_i ? 0 : entered + 1;
      joins_q <= joins;
      if (s_axis_tlast_i) tail[joins] <= tail[joins] + 1;
      if (s_axis_tlast_i && 4'(tail[joins] + 1) == head[joins]) head[joins] <= head[joins] + 1;
    end
    if (m_axis_tvalid_o) begin
      if (m_axis_tready_i) sent <= sent + 1;
      if (m_axis_tready_i && m_axis_tlast_o) {m_axis_tvalid_o, resting} <= {1'b0, 32'(Rest)};
    end else if (resting != 0) begin
      resting <= resting - 1;
    end else if (head[serves] != tail[serves]) begin
      sending <= words[serves][head[serves]];
      head[serves] <= head[serves] + 1;
      {m_axis_tvalid_o, sent, turn} <= {1'b1, 5'd0, !serves};
    end
    if (!rst_ni) {head[0], head[1], tail[0], tail[1], entered, m_axis_tvalid_o, resting} <= '0;
  end
endmodule

// No queue at all, with ports of other names and a byte in each transfer.
module bare_wire (
  input  logic       ck,
  input  logic       clear,
  input  logic [7:0] rx_byte,
  input  logic       rx_strobe,
  output logic       rx_accept,
  input  logic       rx_end,
  output logic [7:0] tx_byte,
  output logic       tx_strobe,
  input  logic       tx_accept,
  output logic       tx_end
);
  assign {tx_byte, tx_strobe, tx_end, rx_accept} = {rx_byte, rx_strobe, rx_end, tx_accept};
endmodule
