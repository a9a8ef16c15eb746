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

  localparam int StepperLatency = 3;
  localparam int ChanceStage    = StepperLatency - 1;  // aqm_chance reads the probability a clock late
  localparam int Latency        = ChanceStage + 2;

  aqm_pkg::beat_t     beat;
  aqm_pkg::write_t    write;
  aqm_pkg::response_t response;
  logic [24:0]        probability_s3, probability_s4_q;
  logic [7:0]         decision_s4;
  logic               marking, up_s1_q, arrival_s2, full_s2, marks_s2, unused_beat;

  assign unused_beat = ^beat;

  aqm_shell #(.Latency(Latency)) u_shell (.*, .beat_o(beat), .write_o(write), .response_i(response));

  aqm_register #(.Address(aqm_addr_pkg::BlueEcn), .Width(1)) u_ecn (
    .clk_i, .rst_ni, .write_i(write), .value_o(marking)
  );

  // Of an idle link and an overflow in one beat, the first steps and its hold stops the second.
  aqm_stepper u_stepper (
    .clk_i, .rst_ni,
    .write_i      (write),
    .now_i        (beat.now),
    .step_i       (beat.flags.idle || (beat.flags.arrival && beat.flags.full)),
    .up_i         (up_s1_q),
    .probability_o(probability_s3)
  );

  always_ff @(posedge clk_i) begin
    up_s1_q          <= !beat.flags.idle;
    probability_s4_q <= probability_s3;
  end

  aqm_flag_delay #(.Clocks(ChanceStage)) u_arrival (
    .clk_i, .rst_ni, .flag_i(beat.flags.arrival), .flag_o(arrival_s2)
  );
  aqm_delay #(.Width(2), .Clocks(ChanceStage)) u_packet (
    .clk_i, .data_i({beat.flags.full, marking && beat.arrival.ecn != aqm_pkg::NotEct}), .data_o({full_s2, marks_s2})
  );

  aqm_chance u_chance (
    .clk_i, .rst_ni, .write_i(write), .packet_i(arrival_s2), .full_i(full_s2), .marks_i(marks_s2),
    .probability_i(probability_s3[24:8]), .decision_o(decision_s4)
  );

  always_comb begin
    response             = '0;
    response.arrival     = decision_s4;
    response.probability = {probability_s4_q, 7'd0};
  end

`ifdef AQM_ASSERT
  OnlyOverflowRaises_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    !(arrival_s2 && full_s2) |=> probability_s3 <= probability_s4_q);
`endif

endmodule
