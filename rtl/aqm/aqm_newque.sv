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

  aqm_pkg::beat_t  beat;
  aqm_pkg::write_t write;
  logic [42:0]     overload;
  logic [15:0]     last_place;
  logic            marking, only_overloaded, unused_beat;
  logic [43:0]     volume_q, volume;  // v, Q36.8 bytes
  logic [24:0]     probability, probability_q;
  logic [7:0]      decision;

  assign unused_beat = ^beat;

  aqm_shell #(.Latency(6)) u_shell (
    .*,
    .beat_o    (beat),
    .write_o   (write),
    .response_i({volume[31:0], probability_q, 7'd0, volume[43:12], 24'd0,
                 decision == aqm_pkg::Pass ? decision : decision | aqm_pkg::AtHead})
  );

  aqm_register #(.Address(3), .Width(1)) u_marking (.clk_i, .rst_ni, .write_i(write), .value_o(marking));
  aqm_register #(.Address(4), .Width(43)) u_overload (.clk_i, .rst_ni, .write_i(write), .value_o(overload));
  aqm_register #(.Address(5), .Width(16)) u_last_place (.clk_i, .rst_ni, .write_i(write), .value_o(last_place));
  aqm_register #(.Address(6), .Width(1)) u_only (.clk_i, .rst_ni, .write_i(write), .value_o(only_overloaded));

  logic [19:0] length_q;
  logic [31:0] now;
  logic        tick_q, overloaded_q, step, idle, crowded, spared, arrival, full, marks;

  always_ff @(posedge clk_i) begin
    overloaded_q  <= volume_q >= 44'(overload);
    probability_q <= probability;
    if (!rst_ni) begin
      {tick_q, length_q, volume_q} <= '0;
    end else begin
      tick_q   <= beat.flags.tick;
      length_q <= beat.flags.arrival ? beat.arrival.length : 20'd0;
      // Bit 43 is past every threshold. Growth stops there, so the sum cannot overflow.
      volume_q <= volume_q - (tick_q ? volume_q >> 8 : 44'd0) + (volume_q[43] ? 44'd0 : {16'd0, length_q, 8'd0});
    end
  end

  aqm_delay #(.Width(44), .Clocks(4)) u_probe (.clk_i, .data_i(volume_q), .data_o(volume));
  aqm_delay #(.Width(32), .Clocks(2)) u_now (.clk_i, .data_i(beat.now), .data_o(now));
  aqm_flag_delay #(.Clocks(2)) u_step (.clk_i, .rst_ni, .flag_i(beat.flags.idle || beat.flags.arrival), .flag_o(step));
  aqm_delay #(.Width(2), .Clocks(3)) u_direction (
    .clk_i, .data_i({beat.flags.idle, beat.flags.full || beat.packets >= last_place}), .data_o({idle, crowded})
  );

  aqm_stepper u_stepper (
    .clk_i, .rst_ni, .write_i(write), .now_i(now), .step_i(step), .up_i(!idle && (overloaded_q || crowded)),
    .probability_o(probability)
  );

  aqm_flag_delay #(.Clocks(4)) u_arrival (.clk_i, .rst_ni, .flag_i(beat.flags.arrival), .flag_o(arrival));
  aqm_delay #(.Width(2), .Clocks(4)) u_packet (
    .clk_i, .data_i({beat.flags.full, marking && beat.arrival.ecn != 2'd0}), .data_o({full, marks})
  );
  aqm_delay #(.Clocks(2)) u_spared (.clk_i, .data_i(only_overloaded && !overloaded_q), .data_o(spared));

  aqm_chance u_chance (
    .clk_i, .rst_ni, .write_i(write), .packet_i(arrival), .full_i(full), .marks_i(marks),
    .probability_i(spared ? 17'd0 : probability[24:8]), .decision_o(decision)
  );

endmodule
