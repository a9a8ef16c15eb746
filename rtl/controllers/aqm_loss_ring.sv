// LaQ's ring: the arrivals and drops of each of the latest periods, and their sums.
//
// A place is read only after it has been written, so reset need not clear the memory.
module aqm_loss_ring (
  input  logic        clk_i,
  input  logic        rst_ni,
  input  logic        restart_i,   // forgets the finished periods
  input  logic [4:0]  last_i,      // the ring's size less 1; changes only with restart_i
  input  logic        tick_i,      // ends a period; at least 3 clocks after a tick, and 2 after a restart
  input  logic        arrival_i,   // with tick_i, it belongs to the new period
  input  logic        dropped_i,
  output logic [18:0] arrivals_o,  // from 2 clocks after tick_i
  output logic [18:0] drops_o
);

  (* ram_style = "distributed" *) logic [27:0] ring_q[32];

  logic [13:0] arrivals_q, drops_q, oldest_arrivals_q, oldest_drops_q;
  logic [14:0] arrivals_change_s1_q, drops_change_s1_q;  // signed
  logic [4:0]  place_q;
  logic        filled_q, tick_s1_q;

  always_ff @(posedge clk_i) begin
    {oldest_arrivals_q, oldest_drops_q} <= filled_q ? ring_q[place_q] : '0;
    if (tick_i) begin
      ring_q[place_q]      <= {arrivals_q, drops_q};
      arrivals_change_s1_q <= 15'(arrivals_q) - 15'(oldest_arrivals_q);
      drops_change_s1_q    <= 15'(drops_q) - 15'(oldest_drops_q);
    end

    // Both counters stop when that of arrivals is full, so their ratio stays a loss ratio.
    if (!rst_ni) begin
      arrivals_q <= '0;
      drops_q    <= '0;
    end else if (tick_i) begin
      arrivals_q <= 14'(arrival_i);
      drops_q    <= 14'(dropped_i);
    end else if (arrival_i && arrivals_q != '1) begin
      arrivals_q <= arrivals_q + 1'b1;
      drops_q    <= drops_q + 14'(dropped_i);
    end

    if (!rst_ni || restart_i) begin
      tick_s1_q  <= 1'b0;
      place_q    <= '0;
      filled_q   <= 1'b0;
      arrivals_o <= '0;
      drops_o    <= '0;
    end else begin
      tick_s1_q <= tick_i;
      if (tick_s1_q) begin
        place_q    <= place_q == last_i ? '0 : place_q + 1'b1;
        filled_q   <= filled_q || place_q == last_i;
        arrivals_o <= arrivals_o + {{4{arrivals_change_s1_q[14]}}, arrivals_change_s1_q};
        drops_o    <= drops_o + {{4{drops_change_s1_q[14]}}, drops_change_s1_q};
      end
    end
  end

`ifdef AQM_ASSERT
  PlaceInTheRing_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    place_q <= last_i);

  LossRatioAtMostOne_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    drops_q <= arrivals_q && drops_o <= arrivals_o);

  TicksLieApart_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    tick_i |-> !tick_s1_q);
`endif

endmodule
