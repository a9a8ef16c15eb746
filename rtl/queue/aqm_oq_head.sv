// The front of a port's queue: when its first packet leaves, and whether a head verdict falls on it.
//
// Head verdicts are only counted. Packets leave in order, so n owed drops are the next n packets,
// and n owed marks are the next n that can take one.
module aqm_oq_head #(
  parameter int BufferPackets = 512
) (
  input  logic                 clk_i,
  input  logic                 rst_ni,
  input  aqm_oq_pkg::settled_t settled_i,
  input  logic                 excess_i,      // the backlog is over its byte limit
  input  logic                 asking_i,      // the core rules on departures
  input  logic                 advance_i,     // it can be asked now
  input  logic                 room_i,        // the reader can take a packet
  input  logic [15:0]          words_read_i,  // of packets that were popped to be sent

  input  logic                 valid_i,
  input  aqm_oq_pkg::frame_t   frame_i,
  input  logic                 marked_i,      // on arrival
  output logic                 pop_o,
  output logic                 drop_o,        // or else it is popped to be sent
  output logic                 marked_o
);

  localparam int Width = $clog2(BufferPackets);

  // Packets are popped ahead of the link by the words that the way to the reader takes at full
  // rate: 8, or 32 if it leads through the core.
  logic [16:0] ahead_q, ahead;
  logic        wanted;

  // A pop takes three clocks to show in excess_i.
  logic [1:0] popped_q;
  logic       trim_q, owes_drop;

  logic       markable, joins, leaves, claim, owes_mark, some_unclaimed, one_unclaimed, unused;

  assign unused = ^{settled_i, frame_i};

  assign ahead  = ahead_q - 17'(words_read_i);
  assign wanted = ahead_q[16:5] == '0 && (asking_i ? advance_i : ahead_q[4:3] == '0);
  assign drop_o = owes_drop || trim_q;
  assign pop_o  = valid_i && room_i && (drop_o || wanted);

  aqm_oq_tally #(.Width(Width)) u_owed_drops (
    .clk_i, .rst_ni, .up_i(settled_i.stored && settled_i.ruling.head_drop), .down_i(pop_o && owes_drop),
    .some_o(owes_drop)
  );

  // ECT(0) and ECT(1) are the two values with odd parity.
  assign markable = ^frame_i.header.ecn && !marked_i;
  assign marked_o = marked_i || (markable && owes_mark);
  assign joins    = settled_i.stored && ^settled_i.frame.header.ecn && !settled_i.ruling.mark;
  assign leaves   = pop_o && markable && !owes_mark;
  assign claim    = settled_i.stored && settled_i.ruling.head_mark
                  && (joins || (some_unclaimed && !(one_unclaimed && leaves)));

  aqm_oq_tally #(.Width(Width)) u_owed_marks (
    .clk_i, .rst_ni, .up_i(claim), .down_i(pop_o && markable && owes_mark), .some_o(owes_mark)
  );

  // The markable packets that no owed mark is meant for are unclaimed_q - taken_q. What a clock
  // takes is known too late for the adder, and so is subtracted in the next.
  logic [Width:0] unclaimed_q;
  logic [1:0]     taken_q;

  assign some_unclaimed = unclaimed_q[Width:2] != '0 || unclaimed_q[1:0] != taken_q;
  assign one_unclaimed  = unclaimed_q[Width:2] == '0 && unclaimed_q[1:0] == taken_q + 1'b1;

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      ahead_q     <= '0;
      popped_q    <= '0;
      trim_q      <= 1'b0;
      unclaimed_q <= '0;
      taken_q     <= '0;
    end else begin
      ahead_q     <= pop_o && !drop_o ? ahead + 17'(frame_i.words) : ahead;
      popped_q    <= {popped_q[0], pop_o};
      trim_q      <= excess_i && !pop_o && popped_q == '0;
      unclaimed_q <= unclaimed_q + (Width + 1)'(joins) - (Width + 1)'(taken_q);
      taken_q     <= {leaves && claim, leaves != claim};
    end
  end

`ifdef AQM_ASSERT
  HeadMarkHasAFrame_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    unclaimed_q >= (Width + 1)'(taken_q));
  ReadsOnlyWhatWasPopped_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    ahead_q >= 17'(words_read_i));
`endif

endmodule
