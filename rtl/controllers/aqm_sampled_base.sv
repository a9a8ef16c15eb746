// All of a sampled controller but its law: the shell, the sample, the commit and the decision.
module aqm_sampled_base #(
  parameter int LawClocks        = 1,  // clocks from tick_o until probability_i and detail_i are ready
  parameter int DetailWidth      = 32,
  parameter bit MarksOnDeparture = 0   // while marking_i is high, arrivals get no early signal
) (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o,

  output aqm_pkg::write_t        write_o,
  output logic [15:0]            backlog_o,      // at the latest tick; from one clock before tick_o
  output logic                   tick_o,
  output logic                   arrival_o,      // with tick_o, it belongs to the new period
  output logic                   dropped_o,      // that arrival is dropped
  input  logic                   marking_i,
  input  logic [16:0]            probability_i,  // Q1.16, at most 1; both take effect at a commit
  input  logic [DetailWidth-1:0] detail_i
);

  localparam int Latency = 2;  // aqm_chance

  aqm_pkg::beat_t         beat;
  aqm_pkg::response_t     response;
  logic                   marks_departures, markable_departure, commit_s1_q, overflow_s2;
  logic [7:0]             decision_s2, on_arrival, on_departure;
  logic [15:0]            backlog_s2_q;
  logic [16:0]            probability_s1_q, probability_s2_q;
  logic [DetailWidth-1:0] detail_s2_q;
  logic                   unused_beat;

  aqm_shell #(.Latency(Latency), .UpdateClocks(Latency + LawClocks)) u_shell (
    .*, .beat_o(beat), .response_i(response)
  );
  assign unused_beat = ^beat;

  aqm_flag_delay #(.Clocks(Latency)) u_tick (.clk_i, .rst_ni, .flag_i(beat.flags.tick), .flag_o(tick_o));
  aqm_flag_delay #(.Clocks(Latency)) u_arrival (.clk_i, .rst_ni, .flag_i(beat.flags.arrival), .flag_o(arrival_o));
  aqm_delay #(.Clocks(Latency)) u_overflow (
    .clk_i, .data_i(beat.flags.arrival && beat.flags.full), .data_o(overflow_s2)
  );

  always_ff @(posedge clk_i) begin
    backlog_s2_q     <= backlog_o;
    probability_s2_q <= probability_s1_q;
    if (!rst_ni) begin
      backlog_o        <= '0;
      probability_s1_q <= '0;
      commit_s1_q      <= 1'b0;
      detail_s2_q      <= '0;
    end else begin
      if (beat.flags.tick) backlog_o <= beat.packets;
      if (beat.flags.commit) probability_s1_q <= probability_i;
      commit_s1_q <= beat.flags.commit;
      if (commit_s1_q) detail_s2_q <= detail_i;
    end
  end

  assign marks_departures   = MarksOnDeparture && marking_i;
  assign markable_departure = beat.flags.departure && beat.departure.ecn != aqm_pkg::NotEct;

  aqm_chance u_chance (
    .clk_i, .rst_ni,
    .write_i      (write_o),
    .packet_i     (marks_departures ? markable_departure : beat.flags.arrival),
    .full_i       (!marks_departures && beat.flags.full),
    .marks_i      (marking_i && (MarksOnDeparture || beat.arrival.ecn != aqm_pkg::NotEct)),
    .probability_i(probability_s1_q),
    .decision_o   (decision_s2)
  );

  /* verilator coverage_off */  // Only REM marks on departure, so the other cores take one arm of each.
  assign on_arrival   = !marks_departures ? decision_s2 : overflow_s2 ? aqm_pkg::Overflow : aqm_pkg::Pass;
  assign on_departure = marks_departures ? decision_s2 : aqm_pkg::Pass;
  /* verilator coverage_on */
  assign dropped_o    = on_arrival[1];

  always_comb begin
    response             = '0;
    response.arrival     = on_arrival;
    response.departure   = on_departure;
    response.average     = {backlog_s2_q, 16'd0};
    response.probability = {probability_s2_q, 15'd0};
    response.detail      = 32'(detail_s2_q);
  end

`ifdef AQM_ASSERT
  initial begin
    LawClocksLegal_A: assert (LawClocks >= 1);
    DetailWidthLegal_A: assert (DetailWidth >= 1 && DetailWidth <= 32);
  end

  ProbabilityAtMostOne_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    probability_s1_q <= 17'h1_0000);

  OnlyAnArrivalIsDropped_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    tick_o && dropped_o |-> arrival_o);
`endif

endmodule
