// RED's decision: signals spaced evenly by counting the arrivals since the last one.
//
// The outputs follow zone_i by four clocks.
module aqm_spacing #(
  parameter int Lead = 2  // clocks from beat_i to its zone_i; 2 or more
) (
  input  logic            clk_i,
  input  logic            rst_ni,
  input  aqm_pkg::write_t write_i,
  input  aqm_pkg::beat_t  beat_i,
  input  aqm_pkg::zone_t  zone_i,
  input  logic            marking_i,
  input  logic            ns2_i,          // ns-2's first count, and no signal at a queue of 1 or less
  output logic [7:0]      decision_o,
  output logic [16:0]     probability_o,  // Q1.16: 0 below the band and 1 above it
  output logic [15:0]     count_o         // the paper's count plus 1: what the next arrival uses
);

  logic           draw, hit, full, marks, spared, unused_beat;
  logic [3:0]     arrivals_q;  // bit 0 is beside zone_i, bit 3 at the decision
  logic [15:0]    random;
  aqm_pkg::zone_t zone;

  assign unused_beat = ^beat_i;

  aqm_flag_delay #(.Clocks(Lead - 1)) u_draw (.clk_i, .rst_ni, .flag_i(beat_i.flags.arrival), .flag_o(draw));
  aqm_lfsr u_lfsr (.clk_i, .rst_ni, .write_i, .draw_i(draw), .random_o(random));

  aqm_delay #(.Width(3), .Clocks(Lead + 3)) u_packet (
    .clk_i,
    .data_i({beat_i.flags.full, marking_i && beat_i.arrival.ecn != 2'd0, ns2_i && beat_i.packets <= 16'd1}),
    .data_o({full, marks, spared})
  );
  aqm_delay #(.Width(19), .Clocks(3)) u_zone (.clk_i, .data_i(zone_i), .data_o(zone));

  aqm_spacing_test u_test (
    .clk_i,
    .random_i     (random),
    .probability_i(zone_i.probability),
    .ahead_i      (2'(arrivals_q[1]) + 2'(arrivals_q[2]) + 2'(arrivals_q[3])),
    .count_i      (count_o),
    .hit_o        (hit)
  );

  logic [7:0]  decision_d;
  logic [15:0] count_d;

  always_comb begin
    decision_d = aqm_pkg::Pass;
    count_d    = 16'd1;
    if (zone.below || spared) count_d = 16'd0;
    else if (zone.above) decision_d = aqm_pkg::ForcedDrop;
    // ns-2 passes the first arrival in the band and counts it, so the second uses 2.
    else if (ns2_i && count_o == '0) count_d = 16'd2;
    else if (hit) decision_d = marks ? aqm_pkg::EarlyMark : aqm_pkg::EarlyDrop;
    else count_d = count_o + 16'(count_o != '1);
  end

  always_ff @(posedge clk_i) begin
    decision_o    <= !arrivals_q[3] ? aqm_pkg::Pass : full ? aqm_pkg::Overflow : decision_d;
    probability_o <= zone.below ? 17'd0 : zone.above ? 17'h10000 : zone.probability;
    if (!rst_ni) begin
      arrivals_q <= '0;
      count_o    <= '0;
    end else begin
      arrivals_q <= {arrivals_q[2:0], draw};
      if (arrivals_q[3]) count_o <= count_d;
    end
  end

endmodule
