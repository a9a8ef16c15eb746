// The tick, commit and idle timers. A flag stays high until a beat takes it.
module aqm_oq_timers (
  input  logic                  clk_i,
  input  logic                  rst_ni,
  input  aqm_oq_pkg::settings_t settings_i,
  input  logic                  restart_i,   // a timer's register has changed
  input  logic                  empty_i,     // no packet waits
  input  logic                  sending_i,   // one has left the queue but not the port
  input  logic                  sent_i,      // one leaves the port
  input  logic                  advance_i,   // a beat takes the flags
  output logic                  tick_o,
  output logic                  commit_o,
  output logic                  idle_o,
  output logic                  updating_o   // between a tick and its commit
);

  localparam logic [32:0] OneClock = 33'd256;  // Q24.8

  // Each counts down to below zero, so that its sign bit alone says that it is due.
  logic [32:0] tick_left_q, idle_left_q, idle_refill_q;
  logic [16:0] commit_left_q;
  logic        ticking, tick_q, empty_q, silent_q, sent_q;
  logic        while_empty, while_silent, idling, idle_due, unused;

  assign unused = ^settings_i;

  // A tick waits for the last one's commit, so a period that is too short cannot starve commits or writes.
  assign ticking  = settings_i.tick_period != '0;
  assign tick_o   = tick_q && !updating_o;
  assign commit_o = updating_o && commit_left_q[16];

  assign while_empty  = settings_i.idle_mode == aqm_oq_pkg::IdleWhileEmpty;
  assign while_silent = settings_i.idle_mode == aqm_oq_pkg::IdleWhileSilent;
  assign idling       = !restart_i && ((while_empty && empty_q) || (while_silent && silent_q));
  assign idle_due     = (idling && idle_left_q[32])
                      || (settings_i.idle_mode == aqm_oq_pkg::IdleOnce && silent_q && sent_q);

  always_ff @(posedge clk_i) begin
    tick_left_q <= restart_i || tick_left_q[32] ? 33'(settings_i.tick_period) - 33'd2 : tick_left_q - 1'b1;

    if (!updating_o) commit_left_q <= 17'(settings_i.commit_delay) - 17'd2;
    else if (!commit_left_q[16]) commit_left_q <= commit_left_q - 1'b1;

    // Q24.8 clocks. What a span leaves of its last clock goes to the next span.
    idle_refill_q <= 33'(settings_i.idle_span) - OneClock;
    if (restart_i || (while_silent && !silent_q)) idle_left_q <= 33'(settings_i.idle_span) - (OneClock + 33'd1);
    else if (idling) idle_left_q <= idle_left_q + (idle_left_q[32] ? idle_refill_q : -OneClock);

    empty_q  <= empty_i;
    silent_q <= empty_i && !sending_i;
    if (!rst_ni) begin
      tick_q     <= 1'b0;
      updating_o <= 1'b0;
      idle_o     <= 1'b0;
      sent_q     <= 1'b0;
    end else begin
      tick_q <= (ticking && !restart_i && tick_left_q[32]) || (tick_q && !(advance_i && tick_o));
      idle_o <= idle_due || (idle_o && !advance_i);
      sent_q <= sent_i || (sent_q && !silent_q);
      if (advance_i) updating_o <= updating_o ? !commit_o : tick_q && settings_i.commit_delay != '0;
    end
  end

`ifdef AQM_ASSERT
  TickAndCommitAlternate_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    !(tick_o && commit_o));
`endif

endmodule
