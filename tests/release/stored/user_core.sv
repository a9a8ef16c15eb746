// Drop-tail as a user might build it on the shared blocks. It names every field, constant, port and
// parameter that they had in 0.1.0, and stops if a block departs from what its header promised.
module user_core (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o
);

  aqm_pkg::beat_t     beat;
  aqm_pkg::flags_t    flags;
  aqm_pkg::packet_t   packet;
  aqm_pkg::write_t    write, local_write;
  aqm_pkg::zone_t     zone;
  aqm_pkg::response_t response;
  logic [7:0]         decision;
  logic [16:0]        probability;
  logic               arrived, full;

  aqm_shell #(.Latency(2), .UpdateClocks(0)) u_shell (
    .clk_i, .rst_ni, .in_valid_i, .in_ready_o, .in_beat_i, .out_valid_o, .out_ready_i,
    .out_response_o, .beat_o(beat), .write_o(write), .response_i(response));
  aqm_register #(.Address(7), .Width(17)) u_never_written (
    .clk_i, .rst_ni, .write_i('0), .value_o(probability));
  aqm_chance u_chance (
    .clk_i, .rst_ni, .write_i(write), .packet_i(flags.arrival), .full_i(flags.full),
    .marks_i(packet.ecn != 2'd0), .probability_i(zone.probability), .decision_o(decision));
  aqm_flag_delay #(.Clocks(2)) u_arrived (.clk_i, .rst_ni, .flag_i(flags.arrival), .flag_o(arrived));
  aqm_delay #(.Width(1), .Clocks(2)) u_full (.clk_i, .data_i(flags.full), .data_o(full));

  assign flags    = beat.flags;
  assign packet   = beat.arrival;
  assign zone     = '{below: 1'b0, above: 1'b0, probability: probability};
  assign response = '{detail: 0, probability: 0, average: 0, next_queue: 8'd0, to_queue: 8'd0,
                      departure: 8'h00, arrival: arrived ? decision : aqm_pkg::Pass};

  // The serial blocks start again every 32 clocks.
  logic [4:0]  phase_q;
  logic [15:0] random, product;
  logic [7:0]  a_q, b_q, quotient;
  logic        start, multiplied, divided, overflow, busy, last, stepped;

  assign start       = phase_q == 5'd4;
  assign local_write = '{valid: phase_q == 5'd0, address: 8'd31, value: 64'hace1_2345};

  always_ff @(posedge clk_i) begin
    phase_q <= rst_ni ? phase_q + 5'd1 : '0;
    if (phase_q == 5'd3) {a_q, b_q} <= beat.now[15:0] | 16'd1;
  end

  aqm_lfsr u_lfsr (.clk_i, .rst_ni, .write_i(local_write), .draw_i(start), .random_o(random));
  aqm_multiplier #(.WidthA(8), .WidthB(8)) u_multiplier (
    .clk_i, .rst_ni, .start_i(start), .a_i(a_q), .b_i(b_q), .addend_i(8'd3), .done_o(multiplied),
    .product_o(product));
  aqm_divider #(.DividendWidth(8), .DivisorWidth(8), .QuotientWidth(8), .Fraction(0)) u_divider (
    .clk_i, .rst_ni, .start_i(start), .dividend_i(a_q), .divisor_i(b_q), .done_o(divided),
    .overflow_o(overflow), .quotient_o(quotient));
  aqm_steps #(.Steps(3)) u_steps (
    .clk_i, .rst_ni, .start_i(start), .busy_o(busy), .last_o(last), .done_o(stepped));

  always_ff @(posedge clk_i) if (rst_ni) begin
    if (arrived && full && decision != aqm_pkg::Overflow) $fatal(1, "aqm_delay");
    if (phase_q == 5'd5 && random != 16'h57bc) $fatal(1, "aqm_lfsr %h", random);
    if (multiplied != (phase_q == 5'd13)) $fatal(1, "aqm_multiplier's latency");
    if (multiplied && product != 16'($signed(a_q)) * 16'($signed(b_q)) + 16'd3) $fatal(1, "aqm_multiplier");
    if (divided != (phase_q == 5'd14)) $fatal(1, "aqm_divider's latency");
    if (divided && (overflow || quotient != a_q / b_q)) $fatal(1, "aqm_divider");
    if ({busy, last, stepped} != {phase_q >= 5'd5 && phase_q <= 5'd7, phase_q == 5'd7, phase_q == 5'd8})
      $fatal(1, "aqm_steps");

    if (beat != {beat.departure, beat.arrival, beat.sojourn, beat.now, beat.reserved, beat.bytes,
                 beat.packets, beat.address, beat.flags}) $fatal(1, "beat_t");
    if (flags != {flags.reserved, flags.write, flags.full, flags.arrival, flags.departure,
                  flags.idle, flags.tick, flags.commit}) $fatal(1, "flags_t");
    if (packet != {packet.from_queue, packet.reserved1, packet.ecn, packet.hash, packet.reserved0,
                   packet.length}) $fatal(1, "packet_t");
    if (write != {write.valid, write.address, write.value}) $fatal(1, "write_t");
    if ({aqm_pkg::Pass, aqm_pkg::EarlyMark, aqm_pkg::EarlyDrop, aqm_pkg::ForcedMark,
         aqm_pkg::ForcedDrop, aqm_pkg::Overflow, aqm_pkg::EarlyDrop | aqm_pkg::AtHead}
        != 56'h00_05_06_09_0a_0e_16) $fatal(1, "the decisions");
  end

endmodule
