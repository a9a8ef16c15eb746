// BLUE: overflow raises the probability and an idle link lowers it.
module aqm_blue (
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
  logic [24:0]     probability, probability_q;
  logic [7:0]      decision;
  logic            marking, up_q, arrival, full, marks, unused_beat;

  assign unused_beat = ^beat;

  aqm_shell #(.Latency(4)) u_shell (
    .*, .beat_o(beat), .write_o(write), .response_i({32'd0, probability_q, 7'd0, 56'd0, decision})
  );

  aqm_register #(.Address(3), .Width(1)) u_marking (.clk_i, .rst_ni, .write_i(write), .value_o(marking));

  // Of an idle link and an overflow in one beat, the first steps and its hold stops the second.
  aqm_stepper u_stepper (
    .clk_i, .rst_ni,
    .write_i      (write),
    .now_i        (beat.now),
    .step_i       (beat.flags.idle || (beat.flags.arrival && beat.flags.full)),
    .up_i         (up_q),
    .probability_o(probability)
  );

  always_ff @(posedge clk_i) begin
    up_q          <= !beat.flags.idle;
    probability_q <= probability;
  end

  aqm_flag_delay #(.Clocks(2)) u_arrival (.clk_i, .rst_ni, .flag_i(beat.flags.arrival), .flag_o(arrival));
  aqm_delay #(.Width(2), .Clocks(2)) u_packet (
    .clk_i, .data_i({beat.flags.full, marking && beat.arrival.ecn != 2'd0}), .data_o({full, marks})
  );

  aqm_chance u_chance (
    .clk_i, .rst_ni, .write_i(write), .packet_i(arrival), .full_i(full), .marks_i(marks),
    .probability_i(probability[24:8]), .decision_o(decision)
  );

endmodule
