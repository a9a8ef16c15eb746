// Carries one register access at a time from the bus's clock to the queue's, and its answer back.
//
// Only two toggles cross through synchronisers. The address, the data and the answer hold still
// from before their toggle until after it is seen. The bus's reset clears both sides, so the toggles
// never disagree, and an access ends even while the queue is in its own reset.
module aqm_oq_crossing (
  input  logic                bus_clk_i,
  input  logic                bus_rst_ni,
  input  aqm_oq_pkg::access_t bus_access_i,
  output logic                bus_done_o,
  output logic [31:0]         bus_data_o,

  input  logic                clk_i,
  output aqm_oq_pkg::access_t access_o,
  input  logic                done_i,     // no access is under way
  input  logic [31:0]         data_i
);

  (* async_reg = "true" *) logic [1:0] request_sync_q, answer_sync_q, awake_sync_q;

  logic request_q, answer_q, open_q, writing_q, bus_awake_q;

  assign bus_done_o = open_q && answer_sync_q[1] == request_q;

  always_ff @(posedge bus_clk_i) begin
    bus_awake_q <= bus_rst_ni;
    if (!open_q) writing_q <= bus_access_i.write;
    if (!bus_rst_ni) begin
      {request_q, open_q, answer_sync_q} <= '0;
    end else begin
      answer_sync_q <= {answer_sync_q[0], answer_q};
      if (bus_access_i.write || bus_access_i.read) {request_q, open_q} <= {!request_q, 1'b1};
      else if (bus_done_o) open_q <= 1'b0;
    end
  end

  // The reset starts at once, however slow the queue's clock is, and ends in step with that clock.
  logic awake;

  always_ff @(posedge clk_i or negedge bus_awake_q) begin
    if (!bus_awake_q) awake_sync_q <= '0;
    else awake_sync_q <= {awake_sync_q[0], 1'b1};
  end

  assign awake = awake_sync_q[1];

  logic [31:0] data_q;
  logic [9:0]  word_q;
  logic [3:0]  strobes_q;
  logic        write_q, read_q, serving_q, starts, ends;

  assign starts = request_sync_q[1] != answer_q && !serving_q && done_i;
  assign ends   = serving_q && done_i;

  always_ff @(posedge clk_i or negedge awake) begin
    if (!awake) begin
      {request_sync_q, answer_q, serving_q, write_q, read_q} <= '0;
    end else begin
      request_sync_q <= {request_sync_q[0], request_q};
      write_q        <= starts && writing_q;
      read_q         <= starts && !writing_q;
      serving_q      <= starts || (serving_q && !ends);
      if (ends) answer_q <= !answer_q;
    end
  end

  always_ff @(posedge clk_i) begin
    if (starts) {word_q, data_q, strobes_q} <= {bus_access_i.word, bus_access_i.data, bus_access_i.strobes};
    if (ends) bus_data_o <= data_i;
  end

  assign access_o.write   = write_q;
  assign access_o.read    = read_q;
  assign access_o.word    = word_q;
  assign access_o.data    = data_q;
  assign access_o.strobes = strobes_q;

`ifdef AQM_ASSERT
  OneAccessAtATime_A: assert property (@(posedge bus_clk_i) disable iff (!bus_rst_ni)
    bus_access_i.write || bus_access_i.read |-> !open_q);
`endif

endmodule
