// The backlogs of SFQ's 16 queues, with a departure and an arrival on every clock. Two clocks.
//
// The first clock reads both queues and the second updates them. What the second is writing is
// forwarded to the first, so the loop holds one comparison and no table look-up.
module aqm_buckets (
  input  logic        clk_i,
  input  logic        rst_ni,
  input  logic        departure_i,
  input  logic [3:0]  from_i,
  input  logic        arrival_i,
  input  logic [3:0]  to_i,
  input  logic [14:0] room_i,    // the arrival joins if its queue holds fewer than this
  output logic        joined_o,
  output logic [14:0] held_o,    // by the arrival's queue afterwards; zero with no arrival
  output logic [15:0] busy_o     // a bit for each queue that holds a packet
);

  // An entry counts only while its busy bit is set, so one clock of reset empties them all.
  logic [14:0] backlog_q[16];
  logic [14:0] from_backlog_s1_q, to_backlog_s1_q, from_after, to_after, if_joined, if_refused;
  logic [15:0] limit_s1_q, emptied, filled;
  logic [3:0]  from_s1_q, to_s1_q;
  logic        departure_s1_q, arrival_s1_q, same_queue, same_queue_s1_q, has_room_s1_q, joins, leaves;

  assign same_queue = departure_i && from_i == to_i;
  assign leaves     = same_queue_s1_q && to_backlog_s1_q != '0;
  assign joins      = has_room_s1_q && 16'(to_backlog_s1_q) < limit_s1_q;
  assign from_after = from_backlog_s1_q - 15'(from_backlog_s1_q != '0);
  assign if_joined  = leaves ? to_backlog_s1_q : to_backlog_s1_q + 15'd1;
  assign if_refused = leaves ? to_backlog_s1_q - 15'd1 : to_backlog_s1_q;
  assign to_after   = joins ? if_joined : if_refused;
  assign emptied    = 16'(departure_s1_q && from_backlog_s1_q[14:1] == '0) << from_s1_q;
  assign filled     = 16'(arrival_s1_q && joins) << to_s1_q;

  always_ff @(posedge clk_i) begin
    {from_s1_q, to_s1_q, same_queue_s1_q} <= {from_i, to_i, same_queue};
    // A departure from the same queue goes first, which is one more place of room.
    has_room_s1_q <= room_i != '0;
    limit_s1_q    <= 16'(room_i) + 16'(same_queue);

    if (arrival_s1_q && to_s1_q == from_i) from_backlog_s1_q <= to_after;
    else if (departure_s1_q && from_s1_q == from_i) from_backlog_s1_q <= from_after;
    else from_backlog_s1_q <= busy_o[from_i] ? backlog_q[from_i] : 15'd0;

    if (arrival_s1_q && to_s1_q == to_i) to_backlog_s1_q <= to_after;
    else if (departure_s1_q && from_s1_q == to_i) to_backlog_s1_q <= from_after;
    else to_backlog_s1_q <= busy_o[to_i] ? backlog_q[to_i] : 15'd0;

    if (departure_s1_q) backlog_q[from_s1_q] <= from_after;
    if (arrival_s1_q) backlog_q[to_s1_q] <= to_after;
    joined_o <= joins;
    held_o   <= arrival_s1_q ? to_after : 15'd0;

    if (!rst_ni) begin
      {departure_s1_q, arrival_s1_q, busy_o} <= '0;
    end else begin
      {departure_s1_q, arrival_s1_q} <= {departure_i, arrival_i};
      busy_o <= busy_o & ~emptied | filled;
    end
  end

`ifdef AQM_ASSERT
  BusyMeansBacklog_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    arrival_s1_q |=> busy_o[$past(to_s1_q)] == (held_o != '0));
`endif

endmodule
