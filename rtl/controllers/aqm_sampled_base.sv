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

  localparam int Latency = 2;

  aqm_pkg::beat_t         beat;
  logic                   at_exit, commit_q, overflow;
  logic [7:0]             decision, on_arrival, on_departure;
  logic [15:0]            shown_backlog_q;
  logic [16:0]            applied_q, shown_probability_q;
  logic [DetailWidth-1:0] shown_detail_q;
  logic                   unused_beat;

  aqm_shell #(.Latency(Latency), .UpdateClocks(Latency + LawClocks)) u_shell (
    .*,
    .beat_o    (beat),
    .response_i({32'(shown_detail_q), shown_probability_q, 15'd0, shown_backlog_q, 32'd0, on_departure, on_arrival})
  );
  assign unused_beat = ^beat;

  aqm_flag_delay #(.Clocks(Latency)) u_tick (.clk_i, .rst_ni, .flag_i(beat.flags.tick), .flag_o(tick_o));
  aqm_flag_delay #(.Clocks(Latency)) u_arrival (.clk_i, .rst_ni, .flag_i(beat.flags.arrival), .flag_o(arrival_o));
  aqm_delay #(.Clocks(Latency)) u_overflow (.clk_i, .data_i(beat.flags.arrival && beat.flags.full), .data_o(overflow));

  always_ff @(posedge clk_i) begin
    shown_backlog_q     <= backlog_o;
    shown_probability_q <= applied_q;
    if (!rst_ni) begin
      backlog_o      <= '0;
      applied_q      <= '0;
      commit_q       <= 1'b0;
      shown_detail_q <= '0;
    end else begin
      if (beat.flags.tick) backlog_o <= beat.packets;
      if (beat.flags.commit) applied_q <= probability_i;
      commit_q <= beat.flags.commit;
      if (commit_q) shown_detail_q <= detail_i;
    end
  end

  assign at_exit = MarksOnDeparture && marking_i;

  aqm_chance u_chance (
    .clk_i, .rst_ni,
    .write_i      (write_o),
    .packet_i     (at_exit ? beat.flags.departure && beat.departure.ecn != '0 : beat.flags.arrival),
    .full_i       (!at_exit && beat.flags.full),
    .marks_i      (marking_i && (MarksOnDeparture || beat.arrival.ecn != '0)),
    .probability_i(applied_q),
    .decision_o   (decision)
  );

  /* verilator coverage_off */  // Only REM marks on departure, so the other cores take one arm of each.
  assign on_arrival   = !at_exit ? decision : overflow ? aqm_pkg::Overflow : aqm_pkg::Pass;
  assign on_departure = at_exit ? decision : aqm_pkg::Pass;
  /* verilator coverage_on */
  assign dropped_o    = on_arrival[1];

endmodule
