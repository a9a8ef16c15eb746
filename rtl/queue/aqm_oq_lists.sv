// A linked list of frames for each queue. A frame goes by its first cell.
//
// In each round of four clocks one frame can leave and one can join. Tables are read in even phases
// and written in odd ones, so no result needs forwarding.
//
//   phase  leaving                     joining                      sweep for the oldest frame
//   0      read head and tail                                       (4th) read the frame's time
//   1      is it the last?             write the record             (1st) is the queue busy?
//   2      read link and record        read the tail                (2nd) read its head
//   3      write the head              write the tail, set busy
//   1                                  write the link or the head
module aqm_oq_lists #(
  parameter int QueueWidth = 10,
  parameter int Cells      = 1024,
  parameter int Width      = 8      // of a frame's record
) (
  input  logic                             clk_i,
  input  logic                             rst_ni,
  input  logic [3:0]                       phase_i,        // one-hot
  input  logic [aqm_oq_pkg::TimeWidth-1:0] now_i,

  input  logic                             join_i,         // in phase 1; it can leave 7 clocks later
  input  logic [QueueWidth-1:0]            join_queue_i,
  input  logic [$clog2(Cells)-1:0]         join_cell_i,
  input  logic [Width-1:0]                 record_i,

  input  logic [QueueWidth-1:0]            wanted_i,       // in phase 3
  output logic                             wanted_busy_o,  // these five in phase 0
  output logic                             any_busy_o,
  output logic [QueueWidth-1:0]            lowest_busy_o,
  input  logic                             pick_i,
  input  logic [QueueWidth-1:0]            pick_queue_i,

  output logic                             picked_o,       // these four in phase 3
  output logic [QueueWidth-1:0]            picked_queue_o,
  output logic [Width-1:0]                 record_o,
  output logic [aqm_oq_pkg::TimeWidth-1:0] since_o,

  output logic                             has_oldest_o,   // as the latest whole sweep found it
  output logic [aqm_oq_pkg::TimeWidth-1:0] oldest_since_o
);

  localparam int TimeWidth = aqm_oq_pkg::TimeWidth;
  localparam int CellWidth = $clog2(Cells);
  localparam int Queues    = 2 ** QueueWidth;

  logic [QueueWidth-1:0] join_queue_q, sweep_q, probe_q;
  logic [CellWidth-1:0]  join_cell_q, head, head_q, tail, old_tail_q, link;
  logic                  join_q, pick_q, was_last_q, busy, was_busy_q, starts_list, extends_list;

  assign picked_o     = phase_i[3] && pick_q;
  assign starts_list  = phase_i[1] && join_q && !was_busy_q;
  assign extends_list = phase_i[1] && join_q && was_busy_q;

  aqm_oq_ram #(.Width(CellWidth), .Depth(Queues)) u_heads (
    .clk_i, .write_i(picked_o || starts_list), .write_address_i(phase_i[3] ? picked_queue_o : join_queue_q),
    .data_i(phase_i[3] ? link : join_cell_q),
    .read_i(1'b1), .read_address_i(phase_i[0] ? pick_queue_i : sweep_q), .data_o(head)
  );
  aqm_oq_ram #(.Width(CellWidth), .Depth(Queues)) u_tails (
    .clk_i, .write_i(phase_i[3] && join_q), .write_address_i(join_queue_q), .data_i(join_cell_q),
    .read_i(1'b1), .read_address_i(phase_i[0] ? pick_queue_i : join_queue_q), .data_o(tail)
  );
  aqm_oq_ram #(.Width(CellWidth), .Depth(Cells)) u_links (
    .clk_i, .write_i(extends_list), .write_address_i(old_tail_q), .data_i(join_cell_q),
    .read_i(1'b1), .read_address_i(head_q), .data_o(link)
  );
  aqm_oq_ram #(.Width(TimeWidth + Width), .Depth(Cells)) u_records (
    .clk_i, .write_i(join_i), .write_address_i(join_cell_i), .data_i({now_i, record_i}),
    .read_i(1'b1), .read_address_i(head_q), .data_o({since_o, record_o})
  );

  aqm_oq_busy_set #(.QueueWidth(QueueWidth)) u_busy (
    .clk_i, .rst_ni, .queue_i(probe_q), .busy_o(busy), .set_i(phase_i[3] && join_q),
    .clear_i(phase_i[2] && pick_q && was_last_q), .wanted_i, .wanted_busy_o, .any_o(any_busy_o),
    .lowest_o(lowest_busy_o)
  );

  always_ff @(posedge clk_i) begin
    head_q     <= head;
    was_last_q <= head == tail;
    probe_q    <= phase_i[0] ? sweep_q : phase_i[1] ? picked_queue_o : join_queue_q;
    if (phase_i[0]) picked_queue_o <= pick_queue_i;
    if (phase_i[1]) join_queue_q <= join_queue_i;
    if (phase_i[1]) join_cell_q <= join_cell_i;
    if (phase_i[3]) old_tail_q <= tail;
    if (phase_i[3]) was_busy_q <= busy;
    if (!rst_ni) begin
      pick_q <= 1'b0;
      join_q <= 1'b0;
    end else begin
      if (phase_i[0]) pick_q <= pick_i;
      if (phase_i[1]) join_q <= join_i;
    end
  end

  // The sweep visits a queue a round. Its stages are rounds.
  logic [TimeWidth-1:0] since_s2_q, best_q, lead;
  logic                 busy_s1_q, busy_s2_q, last_s1_q, last_s2_q, older_q, found_q;

  assign lead = since_s2_q - best_q;

  always_ff @(posedge clk_i) begin
    older_q <= lead[TimeWidth-1];
    if (phase_i[1]) since_s2_q <= since_o;
    if (phase_i[3] && busy_s2_q && (!found_q || older_q)) best_q <= since_s2_q;
    if (phase_i[0] && last_s2_q) oldest_since_o <= best_q;
    if (!rst_ni) begin
      {sweep_q, busy_s1_q, busy_s2_q, last_s1_q, last_s2_q, found_q, has_oldest_o} <= '0;
    end else begin
      if (phase_i[1]) {busy_s2_q, busy_s1_q} <= {busy_s1_q, busy};
      if (phase_i[1]) {last_s2_q, last_s1_q} <= {last_s1_q, sweep_q == '1};
      if (phase_i[2]) sweep_q <= sweep_q + 1'b1;
      if (phase_i[3] && busy_s2_q) found_q <= 1'b1;
      if (phase_i[0] && last_s2_q) {has_oldest_o, found_q} <= {found_q, 1'b0};
    end
  end

`ifdef AQM_ASSERT
  EachInItsPhase_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    $onehot(phase_i) && (!join_i || phase_i[1]) && (!pick_i || phase_i[0]));
  PickedQueueIsBusy_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    phase_i[2] && pick_q |-> busy);
`endif

endmodule
