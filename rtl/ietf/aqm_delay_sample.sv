// Holds a queueing delay in 24 bits. A longer one counts as 16.8 seconds.
module aqm_delay_sample (
  input  logic        clk_i,
  input  logic        rst_ni,
  input  logic        sample_i,
  input  logic [31:0] sojourn_i,
  output logic [23:0] delay_o     // microseconds
);

  always_ff @(posedge clk_i) begin
    if (!rst_ni) delay_o <= '0;
    else if (sample_i) delay_o <= sojourn_i[31:24] != '0 ? '1 : sojourn_i[23:0];
  end

`ifdef AQM_ASSERT
  SampleSaturates_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    sample_i |=> 32'(delay_o) == $past(sojourn_i > 32'hff_ffff ? 32'hff_ffff : sojourn_i));
`endif

endmodule
