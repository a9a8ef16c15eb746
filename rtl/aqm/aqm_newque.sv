// NEWQUE: the probability follows the arrival rate, and signals fall on the front of the queue.
//
// The rate r is kept as v = r*k. An arrival adds its length and a tick, every k/256, takes v/256
// away, which is the paper's exponential average with no divider and no exponential.
module aqm_newque (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o
);

  localparam int VolumeStage    = 2;
  localparam int StepperLatency = 3;
  localparam int ChanceStage    = VolumeStage + StepperLatency - 1;  // aqm_chance reads the probability late
  localparam int Latency        = ChanceStage + 2;

  aqm_pkg::beat_t     beat;
  aqm_pkg::write_t    write;
  aqm_pkg::response_t response;
  logic [42:0]        overload;
  logic [15:0]        last_place;
  logic               marking, only_overloaded, unused_beat;

  assign unused_beat = ^beat;

  aqm_shell #(.Latency(Latency)) u_shell (.*, .beat_o(beat), .write_o(write), .response_i(response));

  aqm_register #(.Address(aqm_addr_pkg::NewqueEcn), .Width(1)) u_ecn (
    .clk_i, .rst_ni, .write_i(write), .value_o(marking)
  );
  aqm_register #(.Address(aqm_addr_pkg::NewqueOverload), .Width(43)) u_overload (
    .clk_i, .rst_ni, .write_i(write), .value_o(overload)
  );
  aqm_register #(.Address(aqm_addr_pkg::NewqueLastPlace), .Width(16)) u_last_place (
    .clk_i, .rst_ni, .write_i(write), .value_o(last_place)
  );
  aqm_register #(.Address(aqm_addr_pkg::NewqueOnlyOverloaded), .Width(1)) u_only_overloaded (
    .clk_i, .rst_ni, .write_i(write), .value_o(only_overloaded)
  );

  logic [19:0] length_s1_q;
  logic [43:0] volume_q, volume_s6, decay, growth;  // v, Q36.8 bytes
  logic [31:0] now_s2;
  logic [24:0] probability_s5, probability_s6_q;
  logic [7:0]  decision_s6;
  logic        tick_s1_q, saturated, step_s2, overloaded_s3_q, idle_s3, crowded_s3;
  logic        arrival_s4, full_s4, marks_s4, exempt_s5;

  // Bit 43 is past every threshold. Growth stops there, so the sum cannot overflow.
  assign saturated = volume_q[43];
  assign decay     = tick_s1_q ? volume_q >> 8 : 44'd0;
  assign growth    = saturated ? 44'd0 : {16'd0, length_s1_q, 8'd0};

  always_ff @(posedge clk_i) begin
    overloaded_s3_q  <= volume_q >= 44'(overload);
    probability_s6_q <= probability_s5;
    if (!rst_ni) begin
      {tick_s1_q, length_s1_q, volume_q} <= '0;
    end else begin
      tick_s1_q   <= beat.flags.tick;
      length_s1_q <= beat.flags.arrival ? beat.arrival.length : 20'd0;
      volume_q    <= volume_q - decay + growth;
    end
  end

  aqm_delay #(.Width(44), .Clocks(Latency - VolumeStage)) u_probe (.clk_i, .data_i(volume_q), .data_o(volume_s6));
  aqm_delay #(.Width(32), .Clocks(VolumeStage)) u_now (.clk_i, .data_i(beat.now), .data_o(now_s2));
  aqm_flag_delay #(.Clocks(VolumeStage)) u_step (
    .clk_i, .rst_ni, .flag_i(beat.flags.idle || beat.flags.arrival), .flag_o(step_s2)
  );
  aqm_delay #(.Width(2), .Clocks(VolumeStage + 1)) u_direction (
    .clk_i,
    .data_i({beat.flags.idle, beat.flags.full || beat.packets >= last_place}),
    .data_o({idle_s3, crowded_s3})
  );

  aqm_stepper u_stepper (
    .clk_i, .rst_ni,
    .write_i      (write),
    .now_i        (now_s2),
    .step_i       (step_s2),
    .up_i         (!idle_s3 && (overloaded_s3_q || crowded_s3)),
    .probability_o(probability_s5)
  );

  aqm_flag_delay #(.Clocks(ChanceStage)) u_arrival (
    .clk_i, .rst_ni, .flag_i(beat.flags.arrival), .flag_o(arrival_s4)
  );
  aqm_delay #(.Width(2), .Clocks(ChanceStage)) u_packet (
    .clk_i, .data_i({beat.flags.full, marking && beat.arrival.ecn != aqm_pkg::NotEct}), .data_o({full_s4, marks_s4})
  );
  aqm_delay #(.Clocks(StepperLatency - 1)) u_exempt (
    .clk_i, .data_i(only_overloaded && !overloaded_s3_q), .data_o(exempt_s5)
  );

  aqm_chance u_chance (
    .clk_i, .rst_ni, .write_i(write), .packet_i(arrival_s4), .full_i(full_s4), .marks_i(marks_s4),
    .probability_i(exempt_s5 ? 17'd0 : probability_s5[24:8]), .decision_o(decision_s6)
  );

  always_comb begin
    response             = '0;
    response.arrival     = decision_s6 == aqm_pkg::Pass ? decision_s6 : decision_s6 | aqm_pkg::AtHead;
    response.average     = volume_s6[43:12];
    response.probability = {probability_s6_q, 7'd0};
    response.detail      = volume_s6[31:0];
  end

`ifdef AQM_ASSERT
  VolumeCannotWrap_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    saturated |-> volume_q[42:28] == '0);
`endif

endmodule
