// CoDel's control law: in the drop state, signals come 1/sqrt(count) intervals apart. Four clocks.
//
// Signals can follow each other on every clock, so the gap is looked up one signal ahead. Between
// two drop states lie at least two departures: one below the target and one that starts the wait.
// An entry uses their two clocks to choose its count and to look up its first gap.
module aqm_codel_law (
  input  logic            clk_i,
  input  logic            rst_ni,
  input  aqm_pkg::write_t write_i,
  input  logic [29:0]     clock_i,      // intervals, Q9.21
  input  logic            departure_i,  // these three come one clock after clock_i
  input  logic            dropping_i,   // the departure is in the drop state
  input  logic            enter_i,      // and it is the first there
  output logic            signal_o,
  output logic [31:0]     detail_o      // with signal_o: a fold of how late it is, and its count
);

  localparam logic [8:0] Memory = 9'd16;  // intervals for which a count can be resumed

  logic [15:0] first_count;
  logic [9:0]  first_rounded;

  aqm_register #(.Address(6), .Width(16)) u_first_count (.clk_i, .rst_ni, .write_i, .value_o(first_count));
  aqm_codel_round u_round (.clk_i, .count_i(first_count), .rounded_o(first_rounded));

  logic [3:2]  departure_q, dropping_q, enter_q;
  logic [29:0] horizon_q, early_q, clock_q, due_q, late;
  logic [28:0] unused_age;
  logic [25:0] ahead, repeats;
  logic [21:0] root, gap_q;
  logic [15:0] count_q;
  logic        stale_q, recent, resume, signal, advance;

  // Less than 256 intervals separate the two sides of each difference, or else stale_q is set.
  assign {recent, unused_age} = horizon_q - due_q;
  assign late = clock_q - due_q;

  assign resume  = recent && !stale_q && repeats[15:1] != '0;
  assign signal  = dropping_q[3] && !late[29];
  assign advance = signal || enter_q[2];

  // The RFC's count - lastcount.
  aqm_codel_count u_repeats (
    .clk_i, .load_i(enter_i || !rst_ni), .value_i(26'd0), .step_i(signal && !enter_q[3]), .value_o(repeats)
  );
  aqm_codel_count u_ahead (
    .clk_i, .load_i(enter_i), .value_i(resume ? repeats : {first_rounded, first_count}), .step_i(advance), .value_o(ahead)
  );
  aqm_codel_root u_root (.exponent_i(ahead[25:23]), .index_i(ahead[22:16]), .root_o(root));

  always_ff @(posedge clk_i) begin
    horizon_q <= {clock_i[29:21] - Memory, clock_i[20:0]};
    early_q   <= {horizon_q[29:21] + Memory, horizon_q[20:0]};
    clock_q   <= early_q;

    if (advance) {count_q, gap_q} <= {ahead[15:0], root};

    // Marks cannot catch up as drops do, so a schedule that is 64 intervals behind starts anew.
    if (advance) due_q <= enter_q[2] ? early_q : late[27] ? clock_q : due_q + 30'(gap_q);

    if (departure_q[3]) stale_q <= !dropping_q[3] && (stale_q || (!late[29] && late[27:25] != '0));

    detail_o <= {late[15:0] ^ 16'(late[28:16]), count_q};
    signal_o <= rst_ni && signal;

    departure_q <= {departure_q[2], departure_i};
    dropping_q  <= rst_ni ? {dropping_q[2], dropping_i} : '0;
    enter_q     <= {enter_q[2], enter_i};
  end

endmodule
