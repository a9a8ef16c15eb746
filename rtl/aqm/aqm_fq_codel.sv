// FQ-CoDel (RFC 8290): a queue for each flow, deficit round robin between them, and CoDel on each.
//
// It takes a beat on every fourth clock. The beat's departure and arrival become two events, two
// clocks apart, which pass three tables in block RAM: the backlogs, CoDel's state (departures only),
// and the scheduler's. Every arrival joins. If it does not fit, the response evicts from the fattest
// queue.
module aqm_fq_codel #(
  parameter int Queues = 1024  // a power of two, 2 to 1,024
) (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o
);

  localparam int QueueWidth = $clog2(Queues);
  localparam int BeatClocks = 4;
  localparam int ArrivalLag = BeatClocks / 2;

  // The stages of a departure. An arrival's come ArrivalLag later.
  localparam int EventStage    = 1;
  localparam int BacklogStage  = EventStage + 3;                 // aqm_fq_backlogs
  localparam int SignalStage   = BacklogStage + 4;               // aqm_fq_law
  localparam int ScheduleStage = SignalStage - 1;                // it needs the signal a clock later
  localparam int FattestStage  = BacklogStage + 1 + ArrivalLag;
  localparam int Latency       = ScheduleStage + 5 + ArrivalLag; // aqm_fq_scheduler

  aqm_pkg::beat_t        beat;
  aqm_pkg::write_t       write;
  aqm_pkg::response_t    response;
  logic [23:0]           target, ce_threshold;
  logic [19:0]           mtu;
  logic [QueueWidth-1:0] mask;
  logic                  marking, unused_beat;

  assign unused_beat = ^beat;

  aqm_shell #(.Latency(Latency), .BeatClocks(BeatClocks)) u_shell (
    .*, .beat_o(beat), .write_o(write), .response_i(response)
  );

  aqm_register #(.Address(aqm_addr_pkg::FqCodelTarget), .Width(24)) u_target (
    .clk_i, .rst_ni, .write_i(write), .value_o(target)
  );
  aqm_register #(.Address(aqm_addr_pkg::FqCodelMtu), .Width(20)) u_mtu (
    .clk_i, .rst_ni, .write_i(write), .value_o(mtu)
  );
  aqm_register #(.Address(aqm_addr_pkg::FqCodelEcn), .Width(1)) u_ecn (
    .clk_i, .rst_ni, .write_i(write), .value_o(marking)
  );
  aqm_register #(.Address(aqm_addr_pkg::FqCodelCeThreshold), .Width(24)) u_ce_threshold (
    .clk_i, .rst_ni, .write_i(write), .value_o(ce_threshold)
  );
  aqm_register #(.Address(aqm_addr_pkg::FqCodelMask), .Width(QueueWidth)) u_mask (
    .clk_i, .rst_ni, .write_i(write), .value_o(mask)
  );

  // Stage 1: the events.
  logic [9:0]            from_queue;
  logic [15:0]           hash;
  logic [QueueWidth-1:0] to_queue, to_queue_s2, queue_s1_q;
  logic [19:0]           arrival_length_s2, length_s1_q;
  logic                  serves, arrival_s2, event_s1_q, arrival_s1_q, serves_s1_q, unused_high;

  assign hash        = beat.arrival.hash;
  assign from_queue  = aqm_pkg::departure_queue(beat);
  assign to_queue    = beat.flags.arrival ? hash[QueueWidth-1:0] & mask : '0;
  assign serves      = beat.flags.departure && !aqm_pkg::discards(beat);
  assign unused_high = ^{hash, from_queue};

  aqm_flag_delay #(.Clocks(ArrivalLag)) u_arrival (.clk_i, .rst_ni, .flag_i(beat.flags.arrival), .flag_o(arrival_s2));
  aqm_delay #(.Width(QueueWidth + 20), .Clocks(ArrivalLag)) u_arrival_packet (
    .clk_i, .data_i({to_queue, beat.arrival.length}), .data_o({to_queue_s2, arrival_length_s2})
  );

  always_ff @(posedge clk_i) begin
    event_s1_q   <= rst_ni && (beat.flags.departure || arrival_s2);
    serves_s1_q  <= rst_ni && serves;
    arrival_s1_q <= arrival_s2;
    queue_s1_q   <= arrival_s2 ? to_queue_s2 : from_queue[QueueWidth-1:0];
    length_s1_q  <= arrival_s2 ? arrival_length_s2 : beat.departure.length;
  end

  // Stages 2 to 4: the backlogs.
  logic [27:0]           bytes_s4, fattest_bytes_s7;
  logic [QueueWidth-1:0] queue_s4, fattest_s7;
  logic                  seen_s4, served_s4, serves_s4;

  aqm_fq_backlogs #(.QueueWidth(QueueWidth)) u_backlogs (
    .clk_i, .rst_ni,
    .event_i        (event_s1_q),
    .arrival_i      (arrival_s1_q),
    .serves_i       (serves_s1_q),
    .queue_i        (queue_s1_q),
    .length_i       (length_s1_q),
    .seen_o         (seen_s4),
    .served_o       (served_s4),
    .bytes_o        (bytes_s4),
    .fattest_o      (fattest_s7),
    .fattest_bytes_o(fattest_bytes_s7)
  );

  aqm_flag_delay #(.Clocks(BacklogStage - EventStage)) u_serves (
    .clk_i, .rst_ni, .flag_i(serves_s1_q), .flag_o(serves_s4)
  );
  aqm_delay #(.Width(QueueWidth), .Clocks(BacklogStage - EventStage)) u_law_queue (
    .clk_i, .data_i(queue_s1_q), .data_o(queue_s4)
  );

  // Stages 5 to 8: CoDel. A delay counts as low if its own queue is left with one MTU or less.
  logic [35:0] time_s6;
  logic [31:0] law_detail_s9;
  logic [23:0] delay_s1, delay_s14;
  logic        capable_s1_q, capable_s8, under_target_s2_q, under_target_s5, past_ce_s2_q, past_ce_s8;
  logic        served_s5_q, within_mtu_s5_q, low_s7, signal_s8, unused_departure;

  aqm_delay_sample u_sample (.clk_i, .rst_ni, .sample_i(serves), .sojourn_i(beat.sojourn), .delay_o(delay_s1));

  aqm_codel_clock #(.WholeBits(15)) u_clock (
    .clk_i, .rst_ni,
    .write_i    (write),
    .tick_i     (beat.flags.tick),
    .departure_i(serves),
    .now_i      (beat.now),
    .departure_o(unused_departure),
    .clock_o    (time_s6)
  );

  always_ff @(posedge clk_i) begin
    capable_s1_q      <= serves && beat.departure.ecn != aqm_pkg::NotEct;
    under_target_s2_q <= delay_s1 < target;
    past_ce_s2_q      <= capable_s1_q && ce_threshold != '0 && delay_s1 > ce_threshold;
    served_s5_q       <= served_s4;
    within_mtu_s5_q   <= bytes_s4 <= 28'(mtu);
  end

  aqm_delay #(.Clocks(BacklogStage - 1)) u_under_target (.clk_i, .data_i(under_target_s2_q), .data_o(under_target_s5));
  aqm_delay #(.Clocks(SignalStage - BacklogStage - 2)) u_low (
    .clk_i, .data_i(under_target_s5 || within_mtu_s5_q), .data_o(low_s7)
  );
  aqm_delay #(.Clocks(SignalStage - 1)) u_capable (.clk_i, .data_i(capable_s1_q), .data_o(capable_s8));
  aqm_delay #(.Clocks(SignalStage - 2)) u_past_ce (.clk_i, .data_i(past_ce_s2_q), .data_o(past_ce_s8));

  aqm_fq_law #(.QueueWidth(QueueWidth)) u_law (
    .clk_i, .rst_ni,
    .departure_i(serves_s4),
    .queue_i    (queue_s4),
    .served_i   (served_s5_q),
    .time_i     (time_s6),
    .low_i      (low_s7),
    .signal_o   (signal_s8),
    .detail_o   (law_detail_s9)
  );

  logic [7:0] signal, on_departure_s8, on_departure_s14;
  logic       marks, dropped_s8;

  assign marks           = marking && capable_s8;
  assign dropped_s8      = signal_s8 && !marks;
  assign signal          = marks ? aqm_pkg::EarlyMark : aqm_pkg::EarlyDrop;
  assign on_departure_s8 = signal_s8 ? signal : past_ce_s8 ? aqm_pkg::ForcedMark : aqm_pkg::Pass;

  // Stages 8 to 14: the scheduler. Only a packet that is sent is charged.
  logic [QueueWidth-1:0] queue_s7, next_queue_s14;
  logic [19:0]           sent_length_s8, credit_s12;
  logic                  event_s7, arrival_s8, seen_s8, empties_s8;

  aqm_flag_delay #(.Clocks(ScheduleStage - EventStage)) u_event (
    .clk_i, .rst_ni, .flag_i(event_s1_q), .flag_o(event_s7)
  );
  aqm_delay #(.Width(QueueWidth), .Clocks(ScheduleStage - BacklogStage)) u_schedule_queue (
    .clk_i, .data_i(queue_s4), .data_o(queue_s7)
  );
  aqm_delay #(.Width(21), .Clocks(SignalStage - EventStage)) u_packet (
    .clk_i, .data_i({arrival_s1_q, serves_s1_q ? length_s1_q : 20'd0}), .data_o({arrival_s8, sent_length_s8})
  );
  aqm_delay #(.Width(2), .Clocks(SignalStage - BacklogStage)) u_books (
    .clk_i, .data_i({seen_s4, bytes_s4 == '0}), .data_o({seen_s8, empties_s8})
  );

  aqm_fq_scheduler #(.QueueWidth(QueueWidth)) u_scheduler (
    .clk_i, .rst_ni,
    .write_i  (write),
    .event_i  (event_s7),
    .queue_i  (queue_s7),
    .seen_i   (seen_s8),
    .arrival_i(arrival_s8),
    .empties_i(empties_s8),
    .charge_i (dropped_s8 ? 20'd0 : sent_length_s8),
    .credit_o (credit_s12),
    .next_o   (next_queue_s14)
  );

  // The response. The law's detail holds until stage 12, where the arrival's credit joins it.
  logic [QueueWidth-1:0] to_queue_s14, fattest_s14;
  logic [27:0]           fattest_bytes_s12;
  logic [31:0]           detail_s14;
  logic [9:0]            joined, named;
  logic                  evicts_s14;

  aqm_delay #(.Width(QueueWidth), .Clocks(Latency - ArrivalLag)) u_to_queue (
    .clk_i, .data_i(to_queue_s2), .data_o(to_queue_s14)
  );
  aqm_delay #(.Clocks(Latency)) u_evicts (.clk_i, .data_i(beat.flags.arrival && beat.flags.full), .data_o(evicts_s14));
  aqm_delay #(.Width(QueueWidth), .Clocks(Latency - FattestStage)) u_fattest (
    .clk_i, .data_i(fattest_s7), .data_o(fattest_s14)
  );
  aqm_delay #(.Width(8), .Clocks(Latency - SignalStage)) u_decision (
    .clk_i, .data_i(on_departure_s8), .data_o(on_departure_s14)
  );
  aqm_delay #(.Width(24), .Clocks(Latency - 1)) u_delay (.clk_i, .data_i(delay_s1), .data_o(delay_s14));
  aqm_delay #(.Width(28), .Clocks(Latency - 2 - FattestStage)) u_fattest_bytes (
    .clk_i, .data_i(fattest_bytes_s7), .data_o(fattest_bytes_s12)
  );
  aqm_delay #(.Width(32), .Clocks(2)) u_detail (
    .clk_i, .data_i(law_detail_s9 ^ 32'(fattest_bytes_s12) ^ {credit_s12, 12'd0}), .data_o(detail_s14)
  );

  assign joined = 10'(to_queue_s14);
  assign named  = 10'(evicts_s14 ? fattest_s14 : next_queue_s14);

  always_comb begin
    response            = '0;
    response.arrival    = aqm_pkg::with_high_bits(evicts_s14 ? aqm_pkg::Evict : aqm_pkg::Pass, joined[9:8]);
    response.departure  = aqm_pkg::with_high_bits(on_departure_s14, named[9:8]);
    response.to_queue   = joined[7:0];
    response.next_queue = named[7:0];
    response.average    = 32'(delay_s14);
    response.detail     = detail_s14;
  end

`ifdef AQM_ASSERT
  initial begin
    QueuesLegal_A: assert (Queues >= 2 && Queues <= 1024 && Queues == 2 ** QueueWidth);
    AddressesShared_A: assert (aqm_addr_pkg::FqCodelScale == aqm_addr_pkg::CodelScale
                            && aqm_addr_pkg::FqCodelRate == aqm_addr_pkg::CodelRate);
  end

  EventsDoNotCollide_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    arrival_s2 |-> !beat.flags.departure);
  LastPacketIsNeverSignalled_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    signal_s8 |-> !empties_s8);
`endif

endmodule
