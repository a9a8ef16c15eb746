// The real shell, around a datapath that answers each beat with a tag: the beat's address byte.
//
// The claims speak of the shell's ports. The lemmas look inside it, to make them inductive.
module shell_proof (
  input logic           clk_i,
  input logic           rst_ni,
  input logic           in_valid_i,
  input aqm_pkg::beat_t in_beat_i,
  input logic           out_ready_i,
  input logic [119:0]   probes_i,
  input logic [15:0]    watch_i
);

  localparam int Latency      = `LATENCY;
  localparam int UpdateClocks = `UPDATE_CLOCKS;
`ifdef BEAT_CLOCKS
  localparam int BeatClocks   = `BEAT_CLOCKS;
`else
  localparam int BeatClocks   = 1;
`endif
  localparam int Patience     = Latency + UpdateClocks + 6;
  // Beats and responses are numbered from reset, wrapping as the FIFO's pointers do.
  localparam int N            = $clog2(Latency / BeatClocks + 4) + 1;
  localparam int Depth        = 2 ** (N - 1);

  logic                 rst_n, started, in_ready, out_valid, accept;
  logic [127:0]         response;
  logic [8*Latency-1:0] datapath_q;
  aqm_pkg::beat_t       beat;
  aqm_pkg::write_t      write;

  proof_reset u_reset (.clk_i, .rst_ni, .rst_no(rst_n), .started_o(started));

  // The shell of an older tree has no BeatClocks.
  aqm_shell #(
`ifdef BEAT_CLOCKS
    .BeatClocks(BeatClocks),
`endif
    .Latency(Latency), .UpdateClocks(UpdateClocks)
  ) u_shell (
    .clk_i, .rst_ni(rst_n), .in_valid_i, .in_ready_o(in_ready), .in_beat_i,
    .out_valid_o(out_valid), .out_ready_i, .out_response_o(response),
    .beat_o(beat), .write_o(write), .response_i({probes_i, datapath_q[8*Latency-1-:8]})
  );

  // The prover picks the number to watch, so a claim about that beat is a claim about all.
  logic [N-1:0]              watched_q, sent_q, received_q, unanswered;
  aqm_pkg::beat_t            last_q;
  logic [7:0]                expected_q;
  logic [$clog2(Patience):0] silent_q;
  logic [BeatClocks+1:0]     refusing_q;

  assign accept     = in_valid_i && in_ready;
  assign unanswered = sent_q - received_q;

  always_ff @(posedge clk_i) begin
    datapath_q <= (8 * Latency)'({datapath_q, beat.address});
    if (accept) last_q <= in_beat_i;
    if (accept && sent_q == watched_q) expected_q <= in_beat_i.flags.write ? 8'd0 : in_beat_i.address;
    if (!rst_n) begin
      watched_q  <= watch_i[N-1:0];
      sent_q     <= '0;
      received_q <= '0;
      silent_q   <= '0;
      refusing_q <= '0;
    end else begin
      sent_q     <= sent_q + N'(accept);
      received_q <= received_q + N'(out_valid && out_ready_i);
      silent_q   <= unanswered != '0 && !out_valid ? silent_q + 1'b1 : '0;
      refusing_q <= {refusing_q[BeatClocks:0], unanswered == '0 && !in_ready};
    end
  end

  (* hierconn *) logic [255:0]     \u_shell.beat_q ;
  (* hierconn *) logic             \u_shell.waiting_q ;
  (* hierconn *) logic [Latency:0] \u_shell.in_flight_q ;
  (* hierconn *) logic [N-2:0]     \u_shell.u_responses.window_at ;
  (* hierconn *) logic [127:0]     \u_shell.u_responses.window ;

  logic [Latency:0] in_flight;
  logic [N-1:0]     pushed, popped, stored, owed;
  logic             waiting, may_tick, may_write;

  assign in_flight = \u_shell.in_flight_q ;
  assign waiting   = \u_shell.waiting_q ;
`ifdef OLDER_NAMES
  (* hierconn *) logic [N-1:0] \u_shell.owed_q , \u_shell.u_responses.write_q , \u_shell.u_responses.read_q ;

  assign owed      = \u_shell.owed_q ;
  assign pushed    = \u_shell.u_responses.write_q ;
  assign popped    = \u_shell.u_responses.read_q ;
`else
  (* hierconn *) logic [N-1:0] \u_shell.outstanding_q ;
  (* hierconn *) logic [N-1:0] \u_shell.u_responses.write_ptr_q , \u_shell.u_responses.read_ptr_q ;

  assign owed      = \u_shell.outstanding_q ;
  assign pushed    = \u_shell.u_responses.write_ptr_q ;
  assign popped    = \u_shell.u_responses.read_ptr_q ;
`endif
  assign stored    = pushed - popped;

  assign \u_shell.u_responses.window_at = watched_q[N-2:0];

  proof_pacing #(.Latency(Latency), .UpdateClocks(UpdateClocks)) u_pacing (
    .clk_i, .rst_ni(rst_n), .beat_i(in_flight[0]), .tick_i(beat.flags.tick),
    .answer_o(), .may_tick_o(may_tick), .may_write_o(may_write)
  );

  (* keep *) logic violates_order, violates_hold, violates_progress, violates_pacing, violates_intact;
  (* keep *) logic reaches_order, reaches_hold, reaches_progress, reaches_pacing, reaches_intact;

  // Response number n answers beat number n, and there is no response without a beat.
  assign violates_order = started && out_valid &&
    (unanswered == '0 || received_q == watched_q && response[7:0] != expected_q);
  assign reaches_order  = started && out_valid && received_q == watched_q && unanswered == 3 && expected_q != '0;

  // A response stays, unchanged, until it is taken.
  logic broken, stalled;

  proof_channel #(.Width(128)) u_out (
    .clk_i, .rst_ni(rst_n), .valid_i(out_valid), .ready_i(out_ready_i), .payload_i(response),
    .broken_o(broken), .stalled_o(stalled)
  );

  assign violates_hold = started && broken;
  assign reaches_hold  = started && stalled && unanswered > 1;

  // Every beat gets its response, and a shell that owes none takes another beat.
  assign violates_progress = started && (silent_q > Patience || refusing_q == '1);
  assign reaches_progress  = started && silent_q > Latency;

  // The datapath sees only what any_shell.sv would show it.
  assign violates_pacing = started && (
    beat.flags.write || !in_flight[0] && beat.flags != '0 || (beat.flags.tick || beat.flags.commit) && !may_tick ||
    write.valid && (!may_write || in_flight[0]) || in_flight[0] && BeatClocks'(in_flight) != 1);
  assign reaches_pacing = started && write.valid && received_q != '0;

  // Each beat and each write reaches the datapath as it was sent.
  assign violates_intact = started && (in_flight[0] && beat != last_q ||
    write.valid && {write.address, write.value} != {last_q.address, last_q.sojourn, last_q.now});
  assign reaches_intact = started && in_flight[0] && in_flight[BeatClocks];

  // Each beat is in exactly one place, and the watched one has its tag there.
  logic [8*(Latency+1)-1:0] stages;
  logic [N-1:0]             number;
  logic                     miscounted, mislaid, mistagged;

  assign stages = {datapath_q, beat.address};

  always_comb begin
    mistagged = N'(watched_q - popped) < stored && \u_shell.u_responses.window [7:0] != expected_q;
    number    = pushed;
    for (int i = Latency; i >= 0; i--) begin
      mistagged = mistagged || in_flight[i] && number == watched_q && stages[8*i+:8] != expected_q;
      number    = number + N'(in_flight[i]);
    end
    if (waiting || write.valid) begin
      mistagged = mistagged || number == watched_q && expected_q != (last_q.flags.write ? 8'd0 : last_q.address);
      number    = number + 1'b1;
    end
    miscounted = number != sent_q || owed != N'(sent_q - popped) || popped != N'(received_q + N'(out_valid)) ||
      stored > owed || owed > Depth - in_ready || waiting && (in_ready || write.valid) ||
      write.valid && in_flight != '0;
    mislaid = waiting && (in_ready || \u_shell.beat_q != last_q) || write.valid && !last_q.flags.write;
  end

  logic out_of_phase;

`ifdef BEAT_CLOCKS
  (* hierconn *) logic [BeatClocks-1:0] \u_shell.gen_slots.phase_q ;

  assign out_of_phase = \u_shell.gen_slots.phase_q == '0;
`else
  assign out_of_phase = 1'b0;
`endif

  (* keep *) logic strays_order, strays_progress, strays_intact;

  assign strays_order    = violates_order || started && (miscounted || mislaid || mistagged);
  assign strays_progress = violates_progress || started && (miscounted || out_of_phase);
  assign strays_intact   = violates_intact || started && mislaid;

endmodule
