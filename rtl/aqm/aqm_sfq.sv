// Stochastic fairness queueing: admission to 16 hash buckets, and the choice of the next to serve.
module aqm_sfq (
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
  logic [15:0]     places, busy, busy_q;
  logic [14:0]     held, held_q;
  logic [7:0]      decision_q;
  logic [3:0]      mask, bucket, next_q;
  logic [2:0]      share;
  logic            unused_beat;

  assign unused_beat = ^beat;

  aqm_shell #(.Latency(5)) u_shell (
    .*,
    .beat_o    (beat),
    .write_o   (write),
    .response_i({16'd0, busy_q, 32'd0, 1'b0, held_q, 16'd0, 4'd0, next_q, 4'd0, bucket, aqm_pkg::Pass, decision_q})
  );

  aqm_register #(.Address(0), .Width(16)) u_places (.clk_i, .rst_ni, .write_i(write), .value_o(places));
  aqm_register #(.Address(1), .Width(4)) u_mask (.clk_i, .rst_ni, .write_i(write), .value_o(mask));
  aqm_register #(.Address(2), .Width(3)) u_share (.clk_i, .rst_ni, .write_i(write), .value_o(share));

  // A bucket may grow to half of the free places, and only one past its share when fewer places
  // are free than there are buckets. Bit 16 of free_q says that there are none.
  logic [16:0] free_q;
  logic [14:0] room_q;
  logic [7:0]  from;
  logic [3:0]  hashed, to;
  logic        full_q, scarce, departure, arrival, decided, full, joined, unused_from;

  assign scarce      = free_q[15:4] == '0 && free_q[3:0] <= mask && share < free_q[3:1];
  assign hashed      = 4'(beat.arrival.hash) & mask;
  assign unused_from = ^from[7:4];

  always_ff @(posedge clk_i) begin
    free_q <= 17'(places) - 17'(beat.packets);
    full_q <= beat.flags.full;
    room_q <= free_q[16] || full_q ? 15'd0 : scarce ? 15'(share) + 15'd1 : free_q[15:1];
  end

  aqm_flag_delay #(.Clocks(2)) u_departure (.clk_i, .rst_ni, .flag_i(beat.flags.departure), .flag_o(departure));
  aqm_flag_delay #(.Clocks(2)) u_arrival (.clk_i, .rst_ni, .flag_i(beat.flags.arrival), .flag_o(arrival));
  aqm_delay #(.Width(12), .Clocks(2)) u_route (
    .clk_i, .data_i({beat.departure.from_queue, hashed}), .data_o({from, to})
  );

  aqm_buckets u_buckets (
    .clk_i, .rst_ni, .departure_i(departure), .from_i(from[3:0]), .arrival_i(arrival), .to_i(to), .room_i(room_q),
    .joined_o(joined), .held_o(held), .busy_o(busy)
  );

  aqm_delay #(.Width(2), .Clocks(4)) u_packet (
    .clk_i, .data_i({beat.flags.arrival, beat.flags.full}), .data_o({decided, full})
  );
  aqm_delay #(.Width(4), .Clocks(3)) u_bucket (.clk_i, .data_i(arrival ? to : 4'd0), .data_o(bucket));

  // The next bucket is the first busy one past the last served, or else the first of all.
  // Both are found side by side, which is quicker than choosing the candidates first.
  logic [15:0] later_q, unserved_q, waiting;
  logic [3:0]  first_busy, first_waiting, first;

  assign waiting = busy & unserved_q;
  assign first   = waiting != '0 ? first_waiting : first_busy;

  always_comb begin
    {first_busy, first_waiting} = '0;
    for (int i = 15; i >= 0; i--) begin
      if (busy[i]) first_busy = 4'(i);
      if (waiting[i]) first_waiting = 4'(i);
    end
  end

  always_ff @(posedge clk_i) begin
    if (!rst_ni) later_q <= 16'hfffe;
    else if (departure) later_q <= 16'hfffe << from[3:0];
    {unserved_q, next_q, busy_q, held_q} <= {later_q, first, busy, held};
    decision_q <= !decided || joined ? aqm_pkg::Pass : full ? aqm_pkg::Overflow : aqm_pkg::ForcedDrop;
  end

endmodule
