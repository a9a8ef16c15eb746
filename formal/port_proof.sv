// A core, `CORE, seen only at its ports, so that its insides and its latency are free.
//
// The prover picks any one beat, and that beat's response must meet response_claims.sv.
module port_proof (
  input logic           clk_i,
  input logic           rst_ni,
  input logic           valid_i,
  input aqm_pkg::beat_t beat_i,
  input logic           ready_i,
  input logic           pick_i
);

  aqm_pkg::beat_t beat, offered_q;
  logic [127:0]   response;
  logic           rst_n, valid, ready, blocked_q, answering, sent, taken;

  proof_reset u_reset (.clk_i, .rst_ni, .rst_no(rst_n), .started_o());

  // The queue keeps its own side of the handshake: an offer stays until it is taken.
  assign valid = valid_i || blocked_q;
  assign beat  = blocked_q ? offered_q : {beat_i[255:8], 1'b0, beat_i[6:0]};
  assign sent  = valid && ready;
  assign taken = answering && ready_i;

  always_ff @(posedge clk_i) {blocked_q, offered_q} <= {rst_n && valid && !ready, beat};

  `CORE u_core (
    .clk_i, .rst_ni(rst_n), .in_valid_i(valid), .in_ready_o(ready), .in_beat_i(beat),
    .out_valid_o(answering), .out_ready_i(ready_i), .out_response_o(response)
  );

  logic [7:0] owed_q;

  always_ff @(posedge clk_i) owed_q <= rst_n ? owed_q + 8'(sent) - 8'(taken) : '0;

  (* keep *) logic violates_answers, reaches_answers;

  assign violates_answers = rst_n && (answering && owed_q == '0 && !sent || owed_q == '1);
  assign reaches_answers  = rst_n && taken;

  logic stalled, broken;

  proof_channel #(.Width(128)) u_channel (
    .clk_i, .rst_ni(rst_n), .valid_i(answering), .ready_i, .payload_i(response), .stalled_o(stalled), .broken_o(broken)
  );

  (* keep *) logic violates_hold, reaches_hold;

  assign violates_hold = rst_n && stalled && broken;
  assign reaches_hold  = rst_n && stalled;

  // One beat is followed between two resets. `ahead` counts the responses that come before its own.
  aqm_pkg::beat_t asked_q;
  logic [7:0]     ahead, ahead_q;
  logic           picks, picked_q, following, following_q;

  assign picks     = pick_i && sent && !beat.flags.write && !picked_q;
  assign following = picks || following_q;
  assign ahead     = picked_q ? ahead_q : owed_q;

  always_ff @(posedge clk_i) begin
    if (picks) asked_q <= beat;
    ahead_q     <= ahead - 8'(taken);
    picked_q    <= rst_n && (picked_q || picks);
    following_q <= rst_n && following && !(taken && ahead == '0);
  end

  aqm_pkg::beat_t asked;
  logic           due, writes;

  assign asked  = picked_q ? asked_q : beat;
  assign due    = rst_n && following && answering && ahead == '0;
  assign writes = sent && beat.flags.write;

  response_claims u_claims (
    .clk_i, .rst_ni(rst_n), .sent_i(sent && !writes), .beat_i(beat), .due_i(due), .asked_i(asked), .response_i(response)
  );

`ifdef LOWER_ADDRESS
  // Induction can follow a wide comparison through an unknown pipeline only if that keeps moving. So this
  // claim lapses at the second clock in a row of back-pressure, or if the threshold is written amid traffic.
  logic traffic_q, paused_q, moves, lapsed_q;

  assign moves = traffic_q && writes && beat.address == `LOWER_ADDRESS;

  always_ff @(posedge clk_i) begin
    traffic_q <= rst_n && (traffic_q || sent && !writes);
    paused_q  <= !ready_i;
    lapsed_q  <= rst_n && (lapsed_q || moves || paused_q && !ready_i);
  end

  threshold_claim u_threshold (
    .clk_i, .rst_ni(rst_n), .write_i({writes, beat.address, beat.sojourn, beat.now}),
    .due_i(rst_n && !lapsed_q && (`LOWER_IS_SOJOURN ? due : answering)), .sojourn_i(asked.sojourn), .response_i(response)
  );
`endif

endmodule
