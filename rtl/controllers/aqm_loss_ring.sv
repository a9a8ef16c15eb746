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

  logic [13:0] arrivals_q, drops_q, old_arrivals_q, old_drops_q;
  logic [14:0] more_arrivals_q, more_drops_q;  // signed
  logic [4:0]  place_q;
  logic        filled_q, ended_q;

  always_ff @(posedge clk_i) begin
    {old_arrivals_q, old_drops_q} <= filled_q ? ring_q[place_q] : '0;
    if (tick_i) begin
      ring_q[place_q] <= {arrivals_q, drops_q};
      more_arrivals_q <= 15'(arrivals_q) - 15'(old_arrivals_q);
      more_drops_q    <= 15'(drops_q) - 15'(old_drops_q);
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
      ended_q    <= 1'b0;
      place_q    <= '0;
      filled_q   <= 1'b0;
      arrivals_o <= '0;
      drops_o    <= '0;
    end else begin
      ended_q <= tick_i;
      if (ended_q) begin
        place_q    <= place_q == last_i ? '0 : place_q + 1'b1;
        filled_q   <= filled_q || place_q == last_i;
        arrivals_o <= arrivals_o + {{4{more_arrivals_q[14]}}, more_arrivals_q};
        drops_o    <= drops_o + {{4{more_drops_q[14]}}, more_drops_q};
      end
    end
  end

endmodule
