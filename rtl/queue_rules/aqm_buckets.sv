// The backlog of 16 buckets, with a departure and an arrival on every clock. Two clocks.
//
// The first clock reads both buckets and the second updates them. What the second is writing is
// forwarded to the first, so the loop holds one comparison and no table look-up.
module aqm_buckets (
  input  logic        clk_i,
  input  logic        rst_ni,
  input  logic        departure_i,
  input  logic [3:0]  from_i,
  input  logic        arrival_i,
  input  logic [3:0]  to_i,
  input  logic [14:0] room_i,    // the arrival joins if its bucket holds fewer than this
  output logic        joined_o,
  output logic [14:0] held_o,    // by the arrival's bucket afterwards; zero with no arrival
  output logic [15:0] busy_o     // a bit for each bucket that holds a packet
);

  // An entry counts only while its busy bit is set, so one clock of reset empties them all.
  logic [14:0] backlog_q[16];
  logic [14:0] from_held_q, to_held_q, from_left, to_left;
  logic [15:0] bound_q;
  logic [3:0]  from_q, to_q;
  logic        departure_q, arrival_q, same, same_q, open_q, joins, leaves;

  assign same      = departure_i && from_i == to_i;
  assign leaves    = same_q && to_held_q != '0;
  assign joins     = open_q && 16'(to_held_q) < bound_q;
  assign from_left = from_held_q - 15'(from_held_q != '0);
  assign to_left   = joins == leaves ? to_held_q : leaves ? to_held_q - 15'd1 : to_held_q + 15'd1;

  always_ff @(posedge clk_i) begin
    {from_q, to_q, same_q} <= {from_i, to_i, same};
    // A departure from the same bucket goes first, which is one more place of room.
    open_q  <= room_i != '0;
    bound_q <= 16'(room_i) + 16'(same);

    if (arrival_q && to_q == from_i) from_held_q <= to_left;
    else if (departure_q && from_q == from_i) from_held_q <= from_left;
    else from_held_q <= busy_o[from_i] ? backlog_q[from_i] : 15'd0;

    if (arrival_q && to_q == to_i) to_held_q <= to_left;
    else if (departure_q && from_q == to_i) to_held_q <= from_left;
    else to_held_q <= busy_o[to_i] ? backlog_q[to_i] : 15'd0;

    if (departure_q) backlog_q[from_q] <= from_left;
    if (arrival_q) backlog_q[to_q] <= to_left;
    joined_o <= joins;
    held_o   <= arrival_q ? to_left : 15'd0;

    if (!rst_ni) begin
      {departure_q, arrival_q, busy_o} <= '0;
    end else begin
      {departure_q, arrival_q} <= {departure_i, arrival_i};
      busy_o <= busy_o & ~(16'(departure_q && from_held_q[14:1] == '0) << from_q) | 16'(arrival_q && joins) << to_q;
    end
  end

endmodule
