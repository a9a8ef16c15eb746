// Chooses, once a round, the queue whose first frame leaves: to be sent, or to be discarded.
//
// The core names the queue to serve, but its answer to a departure takes about 40 clocks. The
// scheduler waits for that answer while the link has enough to send. Once the link would fall idle
// it goes by the latest answer, and takes the lowest busy queue in place of an empty one.
module aqm_oq_scheduler #(
  parameter int QueueWidth = 10
) (
  input  logic                  clk_i,
  input  logic                  rst_ni,
  input  logic [2:0]            phase_i,        // one-hot; all zero in phase 3

  input  logic                  answered_i,     // in phase 1
  input  logic                  served_i,       // it answers a departure to the link
  input  logic                  evict_i,        // it names a victim, not the queue to serve
  input  logic [QueueWidth-1:0] named_i,

  input  logic                  over_limit_i,
  input  logic                  room_i,         // for one more pick
  input  logic                  reader_room_i,  // and for one that is sent
  input  logic [15:0]           words_i,        // in phase 3: of the frame that was picked
  input  logic [15:0]           words_read_i,

  output logic [QueueWidth-1:0] wanted_o,
  input  logic                  wanted_busy_i,
  input  logic                  any_busy_i,
  input  logic [QueueWidth-1:0] lowest_busy_i,
  output logic                  pick_o,         // in phase 0
  output logic [QueueWidth-1:0] queue_o,
  output logic                  discard_o       // from phase 0 to the next phase 3
);

  // Words ahead of the link. Below the first a frame is picked, and below the second at any price.
  localparam logic [16:0] Enough  = 17'd64;
  localparam logic [16:0] Running = 17'd48;
  // A shorter frame takes less than two rounds to send.
  localparam logic [15:0] TwoRounds = 16'd8;

  // What phase 2 chose for the next phase 0.
  logic going_q, evicting_q;

  // An answer counts a round after it is taken, by when its arrival is in the lists.
  logic [QueueWidth-1:0] named_s1_q, next_queue_q, victim_q;
  logic                  answered_s1_q, served_s1_q, evict_s1_q, applies, unanswered;

  assign applies = phase_i[1] && answered_s1_q;

  aqm_oq_tally #(.Width($clog2(aqm_oq_pkg::LeavingDepth) + 1)) u_unanswered (
    .clk_i, .rst_ni, .up_i(pick_o && !evicting_q), .down_i(applies && served_s1_q), .some_o(unanswered)
  );

  // The latest pick's length is not known yet. Only a run of short frames needs to go on without it.
  logic [16:0] ahead_q;
  logic [15:0] words_q;
  logic        serving_q, short_q, link_wants;

  assign link_wants = (ahead_q < Running || (ahead_q < Enough && !unanswered)) && (!serving_q || short_q)
                    && reader_room_i;

  // Each eviction pays for one discard at once. Any more wait until the last shows in the backlog.
  logic [3:0] owed_q;
  logic       has_victim_q, discarded_before_q, may_discard;

  assign may_discard = has_victim_q && over_limit_i && (owed_q != '0 || !(discard_o || discarded_before_q));
  assign pick_o      = phase_i[0] && going_q && (evicting_q ? wanted_busy_i : any_busy_i);
  assign queue_o     = wanted_busy_i ? wanted_o : lowest_busy_i;

  always_ff @(posedge clk_i) begin
    words_q <= words_i;
    if (phase_i[1]) {served_s1_q, evict_s1_q, named_s1_q} <= {served_i, evict_i, named_i};
    if (applies && evict_s1_q) victim_q <= named_s1_q;
    if (phase_i[2]) begin
      evicting_q <= !link_wants;
      wanted_o   <= link_wants ? next_queue_q : victim_q;
    end
    if (!rst_ni) begin
      {answered_s1_q, next_queue_q, ahead_q, serving_q, short_q}     <= '0;
      {owed_q, has_victim_q, discard_o, discarded_before_q, going_q} <= '0;
    end else begin
      ahead_q <= ahead_q - 17'(words_read_i) + (phase_i[0] && serving_q ? 17'(words_q) : '0);
      if (phase_i[0]) begin
        if (serving_q) short_q <= words_q < TwoRounds;
        serving_q          <= pick_o && !evicting_q;
        discard_o          <= pick_o && evicting_q;
        discarded_before_q <= discard_o;
        if (pick_o && evicting_q && owed_q != '0) owed_q <= owed_q - 1'b1;
        if (going_q && evicting_q && !wanted_busy_i) {has_victim_q, owed_q} <= '0;
      end
      if (phase_i[1]) answered_s1_q <= answered_i;
      if (applies && !evict_s1_q) next_queue_q <= named_s1_q;
      if (applies && evict_s1_q) begin
        has_victim_q <= 1'b1;
        if (owed_q != '1) owed_q <= owed_q + 1'b1;
      end
      if (phase_i[2]) begin
        going_q <= room_i && (link_wants || may_discard);
        if (!over_limit_i) {has_victim_q, owed_q} <= '0;
      end
    end
  end

`ifdef AQM_ASSERT
  ReadsOnlyWhatWasPicked_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    ahead_q >= 17'(words_read_i));
  OwesOnlyToAVictim_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    owed_q != '0 |-> has_victim_q);
`endif

endmodule
