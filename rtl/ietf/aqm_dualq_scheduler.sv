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

  logic [9:0] classic_weight;  // Q0.10
  logic       unused_beat;

  assign unused_beat = ^beat_i;

  aqm_register #(.Address(9), .Width(10)) u_weight (.clk_i, .rst_ni, .write_i, .value_o(classic_weight));

  logic [5:1]  departure_q, from_l4s_q;
  logic [2:1]  to_classic_q, empty_q;
  logic [15:0] packets1_q, packets2_q, l4s_q;
  logic        to_l4s_q, leaves;

  assign leaves = departure_q[1] && from_l4s_q[1] && l4s_q != '0;

  always_ff @(posedge clk_i) begin
    departure_q  <= rst_ni ? {departure_q[4:1], beat_i.flags.departure} : '0;
    from_l4s_q   <= {from_l4s_q[4:1], beat_i.departure.from_queue[0]};
    to_l4s_q     <= rst_ni && beat_i.flags.arrival && !beat_i.flags.full && beat_i.arrival.ecn[0];
    to_classic_q <= {to_classic_q[1], beat_i.flags.arrival && !beat_i.flags.full && !beat_i.arrival.ecn[0]};
    empty_q      <= rst_ni ? {empty_q[1], beat_i.flags.departure && beat_i.packets == '0} : '0;
    packets1_q   <= beat_i.packets;
    packets2_q   <= packets1_q;

    // An empty buffer corrects the count, should the queue ever lose a packet unannounced.
    l4s_left_o <= empty_q[1] ? '0 : leaves ? l4s_q - 16'd1 : l4s_q;
    if (!rst_ni) l4s_q <= '0;
    else if (empty_q[1]) l4s_q <= 16'(to_l4s_q);
    else if (to_l4s_q != leaves) l4s_q <= l4s_q + {{15{!to_l4s_q}}, 1'b1};
  end

  // A packet costs its length times the other queue's weight.
  logic [16:0] length1_q, length2_q, length3_q;
  logic [10:0] weight_q;
  logic [26:0] cost_q;
  logic [27:0] change_q;
  logic [5:3]  emptied_q;
  logic [2:0]  waiting_q, waiting;
  logic        classic_left_q, l4s_left_q, contested, classic_waits, l4s_waits, classic_waits_q, l4s_waits_q;
  logic        to_classic3_q, l4s_waits3_q;

  always_ff @(posedge clk_i) begin
    length1_q <= beat_i.departure.length[19:17] != '0 ? '1 : beat_i.departure.length[16:0];
    length2_q <= length1_q;
    length3_q <= length2_q;
    weight_q  <= from_l4s_q[2] ? 11'(classic_weight) : 11'd1024 - 11'(classic_weight);
    cost_q    <= length3_q * weight_q;
    change_q  <= from_l4s_q[4] ? 28'd0 - 28'(cost_q) : 28'(cost_q);

    classic_left_q <= packets2_q > l4s_left_o;
    l4s_left_q     <= l4s_left_o != '0;
    l4s_waits3_q   <= l4s_q != '0;
    to_classic3_q  <= to_classic_q[2];
    emptied_q      <= {emptied_q[4:3], empty_q[2]};
    waiting_q      <= {from_l4s_q[3] ? classic_left_q : l4s_left_q, classic_left_q || to_classic3_q, l4s_waits3_q};
    waiting        <= waiting_q;

    {classic_waits_q, l4s_waits_q} <= {classic_waits, l4s_waits};

    // Only a packet that is sent in its queue's turn is charged, which bounds the credit.
    if (!rst_ni || emptied_q[5]) credit_o <= '0;
    else if (departure_q[5] && contested && !dropped_i && from_l4s_q[5] != credit_o[27]) credit_o <= credit_o + change_q;
  end

  assign {contested, classic_waits, l4s_waits} = waiting;
  assign serve_l4s_o = l4s_waits_q && !(classic_waits_q && credit_o[27]);

endmodule
