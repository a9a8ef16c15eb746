// Counts the L4S queue, and shares the link by weighted round robin in bytes while both queues wait.
module aqm_dualq_scheduler (
  input  logic            clk_i,
  input  logic            rst_ni,
  input  aqm_pkg::write_t write_i,
  input  aqm_pkg::beat_t  beat_i,
  output logic [15:0]     l4s_left_o,  // 2 clocks after beat_i: L4S packets between departure and arrival
  input  logic            dropped_i,   // 5 clocks after beat_i
  output logic            serve_l4s_o, // 6 clocks after beat_i, like the next
  output logic [27:0]     credit_o     // two's complement; the L4S queue may send unless it is negative
);

  localparam int ChargeStage = 5;

  logic [9:0] classic_weight;  // Q0.10
  logic       unused_beat;

  assign unused_beat = ^beat_i;

  aqm_register #(.Address(aqm_addr_pkg::Dualpi2ClassicShare), .Width(10)) u_classic_share (
    .clk_i, .rst_ni, .write_i, .value_o(classic_weight)
  );

  logic [ChargeStage:1] departure_q, from_l4s_q;  // by stage, like the next
  logic [2:1]           to_classic_q, emptied_q;
  logic [15:0]          packets_s1_q, packets_s2_q, l4s_packets_q;
  logic                 joins, to_l4s_s1_q, leaves_l4s;

  assign joins      = beat_i.flags.arrival && !beat_i.flags.full;
  assign leaves_l4s = departure_q[1] && from_l4s_q[1] && l4s_packets_q != '0;

  always_ff @(posedge clk_i) begin
    departure_q  <= rst_ni ? {departure_q[ChargeStage-1:1], beat_i.flags.departure} : '0;
    from_l4s_q   <= {from_l4s_q[ChargeStage-1:1], beat_i.departure.from_queue[0]};
    to_l4s_s1_q  <= rst_ni && joins && beat_i.arrival.ecn[0];
    to_classic_q <= {to_classic_q[1], joins && !beat_i.arrival.ecn[0]};
    emptied_q    <= rst_ni ? {emptied_q[1], beat_i.flags.departure && beat_i.packets == '0} : '0;
    packets_s1_q <= beat_i.packets;
    packets_s2_q <= packets_s1_q;

    // An empty buffer corrects the count, should the queue ever lose a packet unannounced.
    l4s_left_o <= emptied_q[1] ? '0 : leaves_l4s ? l4s_packets_q - 16'd1 : l4s_packets_q;
    if (!rst_ni) l4s_packets_q <= '0;
    else if (emptied_q[1]) l4s_packets_q <= 16'(to_l4s_s1_q);
    else if (to_l4s_s1_q != leaves_l4s) l4s_packets_q <= l4s_packets_q + {{15{!to_l4s_s1_q}}, 1'b1};
  end

  // Which queues hold a packet: `left` is before the beat's arrival, and `waits` is after it.
  logic [ChargeStage:4]   contested_q;                   // by stage, like the next two
  logic [ChargeStage+1:4] classic_waits_q;
  logic [ChargeStage+1:3] l4s_waits_q;
  logic                   classic_left_s3_q, l4s_left_s3_q, to_classic_s3_q;

  always_ff @(posedge clk_i) begin
    classic_left_s3_q <= packets_s2_q > l4s_left_o;
    l4s_left_s3_q     <= l4s_left_o != '0;
    to_classic_s3_q   <= to_classic_q[2];
    contested_q       <= {contested_q[4], from_l4s_q[3] ? classic_left_s3_q : l4s_left_s3_q};
    classic_waits_q   <= {classic_waits_q[ChargeStage:4], classic_left_s3_q || to_classic_s3_q};
    l4s_waits_q       <= {l4s_waits_q[ChargeStage:3], l4s_packets_q != '0};
  end

  // A packet costs its length times the other queue's weight.
  logic [16:0]          length_s1_q, length_s2_q, length_s3_q;
  logic [10:0]          weight_s3_q;
  logic [26:0]          cost_s4_q;
  logic [27:0]          change_s5_q;
  logic [ChargeStage:3] restarts_q;  // by stage
  logic                 classic_turn, in_turn, charged;

  // Only a packet that is sent in its queue's turn is charged, which bounds the credit.
  assign classic_turn = credit_o[27];
  assign in_turn      = from_l4s_q[ChargeStage] != classic_turn;
  assign charged      = departure_q[ChargeStage] && contested_q[ChargeStage] && !dropped_i && in_turn;

  always_ff @(posedge clk_i) begin
    length_s1_q <= beat_i.departure.length[19:17] != '0 ? '1 : beat_i.departure.length[16:0];
    length_s2_q <= length_s1_q;
    length_s3_q <= length_s2_q;
    weight_s3_q <= from_l4s_q[2] ? 11'(classic_weight) : 11'd1024 - 11'(classic_weight);
    cost_s4_q   <= length_s3_q * weight_s3_q;
    change_s5_q <= from_l4s_q[4] ? 28'd0 - 28'(cost_s4_q) : 28'(cost_s4_q);
    restarts_q  <= {restarts_q[ChargeStage-1:3], emptied_q[2]};

    if (!rst_ni || restarts_q[ChargeStage]) credit_o <= '0;
    else if (charged) credit_o <= credit_o + change_s5_q;
  end

  assign serve_l4s_o = l4s_waits_q[ChargeStage+1] && !(classic_waits_q[ChargeStage+1] && classic_turn);

`ifdef AQM_ASSERT
  // A charge has the opposite sign to the credit.
  ChargeCannotOverflow_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    charged |-> change_s5_q == '0 || change_s5_q[27] != credit_o[27]);
`endif

endmodule
