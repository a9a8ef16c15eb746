// Counts the bytes in each queue, and follows the fattest. It takes an event on every other clock.
//
// The fattest is found with no search: a queue takes the title when one of its events leaves it
// with more bytes than the holder has.
module aqm_fq_backlogs #(
  parameter int QueueWidth = 10
) (
  input  logic                  clk_i,
  input  logic                  rst_ni,
  input  logic                  event_i,
  input  logic                  arrival_i,        // otherwise a packet leaves
  input  logic                  serves_i,         // it leaves by way of CoDel
  input  logic [QueueWidth-1:0] queue_i,
  input  logic [19:0]           length_i,

  // Three clocks after event_i.
  output logic                  seen_o,           // the queue had an earlier event since reset
  output logic                  served_o,         // and an earlier packet that left by way of CoDel
  output logic [27:0]           bytes_o,          // its backlog after the event

  // From four clocks after event_i.
  output logic [QueueWidth-1:0] fattest_o,
  output logic [27:0]           fattest_bytes_o
);

  typedef struct packed {
    logic        served;
    logic [27:0] bytes;
  } entry_t;

  logic [3:1]            event_q;  // by stage, like the next two
  logic [2:1]            arrival_q, serves_q;
  logic [QueueWidth-1:0] queue_s3;
  logic [19:0]           length_s1_q;
  logic [20:0]           change_s2_q;  // two's complement
  logic [28:0]           sum;
  logic                  seen_s1, seen_s2_q, saturated, takes_title;
  entry_t                entry_s2, entry_s3_q;

  aqm_fq_seen #(.QueueWidth(QueueWidth)) u_seen (.clk_i, .rst_ni, .event_i, .queue_i, .seen_o(seen_s1));

  aqm_delay #(.Width(QueueWidth), .Clocks(3)) u_queue (.clk_i, .data_i(queue_i), .data_o(queue_s3));

  aqm_fq_table #(.Width(29), .QueueWidth(QueueWidth)) u_table (
    .clk_i,
    .read_i       (event_i),
    .read_queue_i (queue_i),
    .blank_i      (!seen_s1),
    .entry_o      (entry_s2),
    .write_i      (event_q[3]),
    .write_queue_i(queue_s3),
    .entry_i      (entry_s3_q)
  );

  // Bit 27 is past every buffer. Growth stops there, so a backlog cannot wrap to zero.
  logic [27:0] bytes_s2;

  assign bytes_s2    = entry_s2.bytes;
  assign saturated   = arrival_q[2] && bytes_s2[27];
  assign sum         = 29'(bytes_s2) + {{8{change_s2_q[20]}}, change_s2_q};
  assign bytes_o     = entry_s3_q.bytes;
  assign takes_title = event_q[3] && (queue_s3 == fattest_o || bytes_o > fattest_bytes_o);

  always_ff @(posedge clk_i) begin
    arrival_q <= {arrival_q[1], arrival_i};
    serves_q  <= {serves_q[1], serves_i};

    // A packet counts as at least a byte, so a queue is empty exactly when it has no bytes.
    length_s1_q <= length_i | 20'(length_i == '0);
    change_s2_q <= arrival_q[1] ? 21'(length_s1_q) : 21'd0 - 21'(length_s1_q);
    seen_s2_q   <= seen_s1;

    entry_s3_q.served <= entry_s2.served || serves_q[2];
    entry_s3_q.bytes  <= sum[28] ? '0 : saturated ? bytes_s2 : sum[27:0];
    served_o          <= entry_s2.served;
    seen_o            <= seen_s2_q;

    if (!rst_ni) begin
      event_q         <= '0;
      fattest_o       <= '0;
      fattest_bytes_o <= '0;
    end else begin
      event_q <= {event_q[2:1], event_i};
      if (takes_title) {fattest_o, fattest_bytes_o} <= {queue_s3, bytes_o};
    end
  end

`ifdef AQM_ASSERT
  NoReadDuringAWrite_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    event_i |-> !event_q[3]);
  // So the victim of an overflow always has a packet.
  ArrivalLeavesABacklog_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    event_q[2] && arrival_q[2] |=> bytes_o != '0);
`endif

endmodule
