// A queue of 63 frames that marks from 8 on. A reset of 16 + N clocks plants fault N, so that one
// build serves them all.
module faulty (
  input  logic         clk,
  input  logic         rst,
  input  logic [511:0] s_axis_tdata,
  input  logic [63:0]  s_axis_tkeep,
  input  logic [4:0]   s_axis_tid,
  input  logic         s_axis_tvalid,
  output logic         s_axis_tready,
  input  logic         s_axis_tlast,
  output logic [511:0] m_axis_tdata,
  output logic [63:0]  m_axis_tkeep,
  output logic [4:0]   m_axis_tid,
  output logic         m_axis_tvalid,
  input  logic         m_axis_tready,
  output logic         m_axis_tlast
);
  // In the order of `FAULTS` in faults.rs.
  typedef enum int {
    None, ValidFalls, DataChanges, ValidInReset, ValidAwaitsReady, IgnoresValid, FlipsBit,
    KeepsTooMuch, CutsShort, LosesLast, Repeats, Swaps, MarksNotEct, ClearsCe, MarksNonIp,
    KeepsChecksum, LosesCarry, WrongId, HoldsLastFrame, JamsInput, DiesWhenFull, LosesOneLength,
    SendsNothing, Asserts
  } fault_e;
  int fault = -16;
  always_ff @(posedge clk) if (rst) fault <= fault + 1;

  logic [576:0] words[64][32];
  logic [4:0]   ids[64];
  logic [5:0]   head, tail, level, slot;
  logic [4:0]   entered, sent;
  logic [7:0]   stalls;
  logic [511:0] word;
  logic [16:0]  sum;
  logic         full, overflowed, marks, takes, last, offers, swapping;

  assign level = tail - head;
  assign full  = level == 63;
  assign takes = s_axis_tready && (s_axis_tvalid || fault == IgnoresValid && entered != 0);
  assign s_axis_tready = !(fault == JamsInput && overflowed);

  always_comb begin
    word  = s_axis_tdata;
    marks = entered == 0 && level >= 8 && (word[96+:16] == 16'h0008 || fault == MarksNonIp && word[112+:8] == 8'h45)
        && (^word[120+:2] || fault == MarksNotEct);
    sum = {1'b0, ~word[192+:8], ~word[200+:8]} + {15'd0, ~word[120+:2]};
    if (fault != LosesCarry) sum = sum[15:0] + sum[16];
    if (marks) word[120+:2] = 2'b11;
    if (marks && fault != KeepsChecksum) {word[192+:8], word[200+:8]} = ~sum[15:0];
    if (fault == ClearsCe && entered == 0 && word[96+:16] == 16'hdd86 && &word[124+:2]) word[124] = 0;
    if (fault == FlipsBit && entered == 23 && tail == 63) word[7] = !word[7];
  end

  // Swaps sends two frames the other way round.
  assign slot   = swapping ? head ^ 1 : head;
  assign offers = level > (fault == HoldsLastFrame && overflowed ? 1 : 0) || sent != 0;

  always_comb begin
    {last, m_axis_tkeep, m_axis_tdata} = words[slot][sent];
    // In the last clock of a reset, that clock has not yet been counted.
    m_axis_tvalid = rst ? fault == ValidInReset - 1 : offers;
    m_axis_tlast  = last;
    m_axis_tid    = ids[fault == WrongId && sent == 9 ? 6'(slot - 1) : slot];
    case (fault)
      ValidFalls:       if (stalls == 255) m_axis_tvalid = 0;
      DataChanges:      if (stalls == 3) m_axis_tdata[0] = !m_axis_tdata[0];
      ValidAwaitsReady: if (!m_axis_tready) m_axis_tvalid = 0;
      KeepsTooMuch:     if (m_axis_tkeep == 64'h1) m_axis_tkeep = 64'h3;
      LosesLast:        if (head == 40 && sent == 0) m_axis_tlast = 0;
      SendsNothing:     m_axis_tvalid = 0;
      default: ;
    endcase
  end

  always_ff @(posedge clk) begin
    if (takes) begin
      words[tail][entered] <= {s_axis_tlast, s_axis_tkeep, word};
      if (fault == CutsShort && level == 62 && entered == 2) words[tail][entered][576] <= 1'b1;
      ids[tail] <= s_axis_tid;
      entered   <= s_axis_tlast ? 0 : entered + 1;
      if (s_axis_tlast && full) overflowed <= 1'b1;
      if (s_axis_tlast && !full && !(fault == DiesWhenFull && overflowed)
          && !(fault == LosesOneLength && entered == 9 && s_axis_tkeep == 64'h7)) tail <= tail + 1;
    end
    stalls <= m_axis_tvalid && !m_axis_tready ? stalls + 1 : 0;
    if (m_axis_tvalid && m_axis_tready) begin
      sent <= last ? 0 : sent + 1;
      if (last && !(fault == Repeats && level == 33 && takes)) head <= head + 1;
      if (last && head[0]) swapping <= fault == Swaps && level > 20 && level < 60;
    end
    if (!rst && fault == Asserts) assert (level != 50) else $error("fifty frames wait");
    if (rst) {head, tail, entered, sent, stalls, overflowed, swapping} <= '0;
  end
endmodule
