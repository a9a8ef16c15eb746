// The handshakes of every core, around a datapath that never stalls.
//
// A beat is accepted only when the response FIFO has a place for its answer, so the datapath needs
// no enable. Two kinds of beat wait in the input register:
//  - a write, until the datapath is empty and at rest, so it affects exactly the later beats;
//  - a tick or commit that comes within UpdateClocks of a tick, until that slow update is over.
// Nothing else lowers in_ready_o while responses are being taken, unless the datapath needs several
// clocks for each beat. It is then high only on every BeatClocks-th clock from reset.
module aqm_shell #(
  parameter int Latency      = 1,  // clocks from beat_o to its response_i; 1 or more
  parameter int UpdateClocks = 0,  // least clocks from a tick on beat_o to a tick, commit or write
  parameter int BeatClocks   = 1   // beats come a multiple of this apart; above 1, UpdateClocks must be 0
) (
  input  logic               clk_i,
  input  logic               rst_ni,          // synchronous; one clock is enough
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o,

  output aqm_pkg::beat_t     beat_o,          // its flags are zero between beats
  output aqm_pkg::write_t    write_o,         // the next beat can follow one clock later
  input  aqm_pkg::response_t response_i
);

  // At full rate a datapath's worth of beats and 2 more are outstanding, and in_ready_o acts on a
  // count 2 behind that.
  localparam int PointerWidth = $clog2(Latency / BeatClocks + 4);
  localparam int Depth        = 2 ** PointerWidth;

  aqm_pkg::beat_t        beat_q;
  aqm_pkg::flags_t       next_flags, flags_d, flags_q;
  logic                  accept, must_wait, may_issue, issue, updating, taken, slot;
  logic                  waiting_d, waiting_q, write_q;
  logic [Latency:0]      in_flight_q;    // bit n: stage n of the datapath holds a beat
  logic [PointerWidth:0] outstanding_q;  // beats accepted whose response has not left the FIFO

  assign accept    = in_valid_i && in_ready_o;
  assign must_wait = in_beat_i.flags.write ||
                     (updating && (in_beat_i.flags.tick || in_beat_i.flags.commit));
  assign may_issue = !updating && (!beat_q.flags.write || in_flight_q == '0);
  assign waiting_d = waiting_q ? !may_issue : accept && must_wait;
  assign issue     = waiting_q ? may_issue && !beat_q.flags.write : accept && !must_wait;
  assign flags_d   = issue ? next_flags : 8'd0;

  always_ff @(posedge clk_i) begin
    if (in_ready_o) beat_q <= in_beat_i;
    if (!rst_ni) begin
      in_ready_o    <= 1'b0;
      waiting_q     <= 1'b0;
      write_q       <= 1'b0;
      flags_q       <= '0;
      in_flight_q   <= '0;
      outstanding_q <= '0;
    end else begin
      in_ready_o  <= slot && !waiting_d && outstanding_q < (PointerWidth + 1)'(Depth - 1);
      waiting_q   <= waiting_d;
      write_q     <= waiting_q && may_issue && beat_q.flags.write;
      flags_q     <= flags_d;
      in_flight_q <= {in_flight_q[Latency-1:0], issue};
      // One adder serves both ways: all ones is -1.
      if (accept != taken) outstanding_q <= outstanding_q + {{PointerWidth{taken}}, 1'b1};
    end
  end

  // The flags are a beat's lowest field.
  assign beat_o = {beat_q[255:8], flags_q};

  assign write_o.valid   = write_q;
  assign write_o.address = beat_q.address;
  assign write_o.value   = {beat_q.sojourn, beat_q.now};

  if (UpdateClocks > 1) begin : gen_update_timer
    localparam int TimerWidth = $clog2(UpdateClocks) + 1;

    // Counts down to -1, so that its sign bit alone says that the update is over.
    logic [TimerWidth-1:0] remaining_q;

    always_ff @(posedge clk_i) begin
      if (!rst_ni) remaining_q <= '1;
      else if (flags_d.tick) remaining_q <= TimerWidth'(UpdateClocks - 2);
      else if (updating) remaining_q <= remaining_q - 1'b1;
    end
    assign updating   = !remaining_q[TimerWidth-1];
    assign next_flags = waiting_q ? beat_q.flags : in_beat_i.flags;
  end else begin : gen_no_update
    assign updating   = 1'b0;
    assign next_flags = in_beat_i.flags;  // only a write waits, and it has no flags
  end

  if (BeatClocks > 1) begin : gen_slots
    logic [BeatClocks-1:0] phase_q;  // one-hot

    always_ff @(posedge clk_i) phase_q <= rst_ni ? {phase_q[BeatClocks-2:0], slot} : BeatClocks'(1);
    assign slot = phase_q[BeatClocks-1];
  end else begin : gen_every_clock
    assign slot = 1'b1;
  end

  // A write finds the datapath empty, so its blank answer can go straight in and stay in order.
  aqm_response_fifo #(.PointerWidth(PointerWidth)) u_responses (
    .clk_i, .rst_ni, .out_valid_o, .out_ready_i, .out_response_o, .response_i,
    .push_i (in_flight_q[Latency] || write_q),
    .blank_i(write_q),
    .taken_o(taken)
  );

  // These read only registers. With one evaluation a clock, a simulator samples the logic of the
  // inputs before it has settled.
`ifdef AQM_ASSERT
  initial begin
    LatencyLegal_A: assert (Latency >= 1);
    UpdateClocksLegal_A: assert (UpdateClocks >= 0);
    BeatClocksLegal_A: assert (BeatClocks == 1 || (BeatClocks > 1 && UpdateClocks == 0));
  end

  EveryBeatHasACredit_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    outstanding_q <= (PointerWidth + 1)'(Depth));
  WriteFindsDatapathEmpty_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    write_q |-> in_flight_q == '0);
  WaitingBeatClosesInput_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    waiting_q |-> !in_ready_o);
  NoFlagsBetweenBeats_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    !in_flight_q[0] |-> flags_q == '0);
`endif

endmodule
