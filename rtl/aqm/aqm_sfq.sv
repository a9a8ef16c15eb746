// Stochastic fairness queueing: admission to 16 queues by hash, and the choice of the next to serve.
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

  localparam int RoomStage      = 2;
  localparam int BacklogLatency = 2;  // aqm_buckets
  localparam int DecisionStage  = RoomStage + BacklogLatency;
  localparam int Latency        = DecisionStage + 1;

  aqm_pkg::beat_t     beat;
  aqm_pkg::write_t    write;
  aqm_pkg::response_t response;
  logic [15:0]        limit;
  logic [3:0]         mask;
  logic [2:0]         share;
  logic               unused_beat;

  assign unused_beat = ^beat;

  aqm_shell #(.Latency(Latency)) u_shell (.*, .beat_o(beat), .write_o(write), .response_i(response));

  aqm_register #(.Address(aqm_addr_pkg::SfqLimit), .Width(16)) u_limit (
    .clk_i, .rst_ni, .write_i(write), .value_o(limit)
  );
  aqm_register #(.Address(aqm_addr_pkg::SfqMask), .Width(4)) u_mask (
    .clk_i, .rst_ni, .write_i(write), .value_o(mask)
  );
  aqm_register #(.Address(aqm_addr_pkg::SfqShare), .Width(3)) u_share (
    .clk_i, .rst_ni, .write_i(write), .value_o(share)
  );

  // A queue may grow to half of the free places, and only one past its share when fewer places
  // are free than there are queues.
  logic [16:0] free_s1_q;
  logic [14:0] room_s2_q, backlog_s4, backlog_s5_q;
  logic [15:0] busy_s4, busy_s5_q;
  logic [7:0]  from_s2, decision_s5_q;
  logic [3:0]  hashed, to_s2, to_s5;
  logic        full_s1_q, past_limit, scarce, departure_s2, arrival_s2;
  logic        arrival_s4, full_s4, joined_s4, unused_from;

  assign past_limit  = free_s1_q[16];
  assign scarce      = free_s1_q[15:4] == '0 && free_s1_q[3:0] <= mask && share < free_s1_q[3:1];
  assign hashed      = 4'(beat.arrival.hash) & mask;
  assign unused_from = ^from_s2[7:4];

  always_ff @(posedge clk_i) begin
    free_s1_q <= 17'(limit) - 17'(beat.packets);
    full_s1_q <= beat.flags.full;
    room_s2_q <= past_limit || full_s1_q ? 15'd0 : scarce ? 15'(share) + 15'd1 : free_s1_q[15:1];
  end

  aqm_flag_delay #(.Clocks(RoomStage)) u_departure (
    .clk_i, .rst_ni, .flag_i(beat.flags.departure), .flag_o(departure_s2)
  );
  aqm_flag_delay #(.Clocks(RoomStage)) u_arrival (.clk_i, .rst_ni, .flag_i(beat.flags.arrival), .flag_o(arrival_s2));
  aqm_delay #(.Width(12), .Clocks(RoomStage)) u_route (
    .clk_i, .data_i({beat.departure.from_queue, hashed}), .data_o({from_s2, to_s2})
  );

  aqm_buckets u_backlogs (
    .clk_i, .rst_ni,
    .departure_i(departure_s2),
    .from_i     (from_s2[3:0]),
    .arrival_i  (arrival_s2),
    .to_i       (to_s2),
    .room_i     (room_s2_q),
    .joined_o   (joined_s4),
    .held_o     (backlog_s4),
    .busy_o     (busy_s4)
  );

  aqm_delay #(.Width(2), .Clocks(DecisionStage)) u_packet (
    .clk_i, .data_i({beat.flags.arrival, beat.flags.full}), .data_o({arrival_s4, full_s4})
  );
  aqm_delay #(.Width(4), .Clocks(Latency - RoomStage)) u_to_queue (
    .clk_i, .data_i(arrival_s2 ? to_s2 : 4'd0), .data_o(to_s5)
  );

  // The next queue is the first busy one past the last served, or else the first of all.
  // Both are found side by side, which is quicker than choosing the candidates first.
  logic [15:0] unserved_s3_q, unserved_s4_q, waiting;
  logic [3:0]  first_busy, first_waiting, next_queue, next_queue_s5_q;

  assign waiting    = busy_s4 & unserved_s4_q;
  assign next_queue = waiting != '0 ? first_waiting : first_busy;

  always_comb begin
    {first_busy, first_waiting} = '0;
    for (int i = 15; i >= 0; i--) begin
      if (busy_s4[i]) first_busy = 4'(i);
      if (waiting[i]) first_waiting = 4'(i);
    end
  end

  always_ff @(posedge clk_i) begin
    if (!rst_ni) unserved_s3_q <= 16'hfffe;
    else if (departure_s2) unserved_s3_q <= 16'hfffe << from_s2[3:0];
    unserved_s4_q   <= unserved_s3_q;
    next_queue_s5_q <= next_queue;
    busy_s5_q       <= busy_s4;
    backlog_s5_q    <= backlog_s4;
    decision_s5_q   <= !arrival_s4 || joined_s4 ? aqm_pkg::Pass : full_s4 ? aqm_pkg::Overflow : aqm_pkg::ForcedDrop;
  end

  always_comb begin
    response            = '0;
    response.arrival    = decision_s5_q;
    response.to_queue   = 8'(to_s5);
    response.next_queue = 8'(next_queue_s5_q);
    response.average    = {1'b0, backlog_s5_q, 16'd0};
    response.detail     = 32'(busy_s5_q);
  end

`ifdef AQM_ASSERT
  NextQueueHoldsAPacket_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    busy_s4 != '0 |-> busy_s4[next_queue]);
`endif

endmodule
