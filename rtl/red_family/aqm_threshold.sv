// A threshold that can step on every clock. A write to max sets it. One clock.
//
// It falls only from the floor or above, and rises only from below the ceiling. Levels are Q16.16.
module aqm_threshold (
  input  logic            clk_i,
  input  logic            rst_ni,
  input  aqm_pkg::write_t write_i,
  input  logic            fall_i,
  input  logic            rise_i,
  input  logic            land_i,     // if it takes no step, it goes to landing_i
  input  logic [31:0]     down_i,
  input  logic [31:0]     up_i,
  input  logic [31:0]     landing_i,
  output logic [31:0]     level_o
);

  logic [31:0] floor, ceiling, written, unused_high;

  assign {unused_high, written} = write_i.value;

  aqm_register #(.Address(aqm_addr_pkg::DgredFloor), .Width(32)) u_floor (
    .clk_i, .rst_ni, .write_i, .value_o(floor)
  );
  aqm_register #(.Address(aqm_addr_pkg::DgredCeiling), .Width(32)) u_ceiling (
    .clk_i, .rst_ni, .write_i, .value_o(ceiling)
  );

  // No step is in flight during a write, so the write can come last, away from the comparisons.
  always_ff @(posedge clk_i) begin
    if (!rst_ni) level_o <= '0;
    else if (fall_i && level_o >= floor) level_o <= level_o - down_i;
    else if (rise_i && level_o < ceiling) level_o <= level_o + up_i;
    /* verilator coverage_off */  // DGRED ties land_i low, so it cannot reach this arm.
    else if (land_i) level_o <= landing_i;
    /* verilator coverage_on */
    else if (write_i.valid && write_i.address == 8'(aqm_addr_pkg::RedMax)) level_o <= written;
  end

`ifdef AQM_ASSERT
  NoStepHidesAWrite_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    write_i.valid |-> !(fall_i || rise_i || land_i));
`endif

endmodule
