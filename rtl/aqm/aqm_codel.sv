// CoDel (RFC 8289): signals departures ever faster while their delay stays above the target.
module aqm_codel (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o
);

  aqm_pkg::beat_t  beat;
  aqm_pkg::write_t write;
  logic [23:0]     target, ce_threshold, delay, delay_probe;
  logic [19:0]     mtu;
  logic [31:0]     detail, detail_q;
  logic [7:0]      arrival_q, departure_q;
  logic            marking;

  aqm_shell #(.Latency(11)) u_shell (
    .*,
    .beat_o    (beat),
    .write_o   (write),
    .response_i({detail_q, 32'd0, 8'd0, delay_probe, 16'd0, departure_q, arrival_q})
  );

  aqm_register #(.Address(0), .Width(24)) u_target (.clk_i, .rst_ni, .write_i(write), .value_o(target));
  aqm_register #(.Address(3), .Width(20)) u_mtu (.clk_i, .rst_ni, .write_i(write), .value_o(mtu));
  aqm_register #(.Address(4), .Width(1)) u_marking (.clk_i, .rst_ni, .write_i(write), .value_o(marking));
  aqm_register #(.Address(5), .Width(24)) u_ce (.clk_i, .rst_ni, .write_i(write), .value_o(ce_threshold));

  // Clocks 1 and 2: what the packet alone says.
  logic short_q, markable_q, low_q, past_ce_q, low, past_ce, capable, overflow;
  logic unused_beat;

  assign unused_beat = ^beat;

  aqm_delay_sample u_sample (.clk_i, .rst_ni, .sample_i(beat.flags.departure), .sojourn_i(beat.sojourn), .delay_o(delay));

  always_ff @(posedge clk_i) begin
    short_q    <= beat.bytes <= 27'(mtu);
    markable_q <= beat.flags.departure && beat.departure.ecn != '0;
    low_q      <= short_q || delay < target;
    past_ce_q  <= markable_q && ce_threshold != '0 && delay > ce_threshold;
  end

  aqm_delay #(.Width(1), .Clocks(4)) u_low (.clk_i, .data_i(low_q), .data_o(low));
  aqm_delay #(.Width(1), .Clocks(8)) u_past_ce (.clk_i, .data_i(past_ce_q), .data_o(past_ce));
  aqm_delay #(.Width(24), .Clocks(10)) u_probe (.clk_i, .data_i(delay), .data_o(delay_probe));
  aqm_delay #(.Width(2), .Clocks(10)) u_packets (
    .clk_i, .data_i({beat.departure.ecn != '0, beat.flags.arrival && beat.flags.full}), .data_o({capable, overflow})
  );

  // Clock 7, the estimator: the drop state begins after a whole interval with no low delay.
  logic [29:0] clock;
  logic [27:0] deadline_q;
  logic [26:0] unused_distance;
  logic        departure, departed_q, above_q, persists_q, dropping_q, enter_q, signal, too_soon, dropping;

  aqm_codel_clock u_clock (
    .clk_i, .rst_ni,
    .write_i    (write),
    .tick_i     (beat.flags.tick),
    .departure_i(beat.flags.departure),
    .now_i      (beat.now),
    .departure_o(departure),
    .clock_o    (clock)
  );

  assign {too_soon, unused_distance} = clock[27:0] - deadline_q;
  assign dropping = !low && above_q && (persists_q || !too_soon);

  always_ff @(posedge clk_i) begin
    if (!above_q) deadline_q <= {clock[27:21] + 7'd1, clock[20:0]};
    if (departure) persists_q <= dropping;
    above_q    <= rst_ni && (departure ? !low : above_q);
    dropping_q <= rst_ni && departure && dropping;
    enter_q    <= departure && dropping && !persists_q;
    departed_q <= departure;
  end

  aqm_codel_law u_law (
    .clk_i, .rst_ni,
    .write_i    (write),
    .clock_i    (clock),
    .departure_i(departed_q),
    .dropping_i (dropping_q),
    .enter_i    (enter_q),
    .signal_o   (signal),
    .detail_o   (detail)
  );

  always_ff @(posedge clk_i) begin
    arrival_q <= overflow ? aqm_pkg::Overflow : aqm_pkg::Pass;
    if (signal) departure_q <= marking && capable ? aqm_pkg::EarlyMark : aqm_pkg::EarlyDrop;
    else departure_q <= past_ce ? aqm_pkg::ForcedMark : aqm_pkg::Pass;
    if (!rst_ni) detail_q <= '0;
    else if (signal) detail_q <= detail;
  end

endmodule
