// No early signal comes while the measure is below the lower threshold.
//
//   `LOWER_ADDRESS, `LOWER_BITS  the threshold's register, if there is one
//   `LOWER_IS_SOJOURN            it is compared with the sojourn, and not with the average
module threshold_claim (
  input logic               clk_i,
  input logic               rst_ni,
  input aqm_pkg::write_t    write_i,
  input logic               due_i,      // response_i answers a beat that came after every write so far
  input logic [31:0]        sojourn_i,  // of that beat
  input aqm_pkg::response_t response_i
);

`ifdef LOWER_ADDRESS
  logic [`LOWER_BITS-1:0] lower_q;
  logic [31:0]            measure;
  logic [7:0]             on_arrival, on_departure;
  logic                   signals;

  always_ff @(posedge clk_i) begin
    if (!rst_ni) lower_q <= '0;
    else if (write_i.valid && write_i.address == `LOWER_ADDRESS) lower_q <= write_i.value[`LOWER_BITS-1:0];
  end

  assign {on_departure, on_arrival} = response_i[15:0];

  assign measure = `LOWER_IS_SOJOURN ? sojourn_i : response_i.average;
  assign signals = on_arrival[3:2] == aqm_pkg::EarlyDrop[3:2] || on_departure[3:2] == aqm_pkg::EarlyDrop[3:2];

  (* keep *) logic violates_threshold, reaches_threshold;

  assign violates_threshold = due_i && signals && measure < lower_q;
  assign reaches_threshold  = due_i && signals && lower_q != '0;
`endif

endmodule
