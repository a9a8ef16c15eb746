// The shared average never passes the largest backlog, for any whole bound on the backlog and any
// changes of weight and unit. A wrap below zero would put it above the bound too.
module ewma_proof (
  input logic           clk_i,
  input logic           rst_ni,
  input aqm_pkg::beat_t beat_i,
  input logic [3:0]     shift_i,
  input logic           in_bytes_i,
  input logic           when_empty_i,
  input logic [15:0]    bound_i
);

  logic        rst_n, started, exceeded_q;
  logic [31:0] average;
  logic [15:0] bound_q;
  logic [3:0]  shift_q;

  proof_reset u_reset (.clk_i, .rst_ni, .rst_no(rst_n), .started_o(started));
  aqm_ewma u_ewma (.clk_i, .rst_ni(rst_n), .beat_i, .shift_i(shift_q), .in_bytes_i, .when_empty_i, .average_o(average));

  always_ff @(posedge clk_i) begin
    if (!rst_n) bound_q <= bound_i;
    // As in a core, the weight holds still while a beat is on its way.
    if (beat_i.flags == '0) shift_q <= shift_i;
    if (!rst_n) exceeded_q <= 1'b0;
    else if (in_bytes_i ? beat_i.bytes > {bound_q, 10'd0} : beat_i.packets > bound_q) exceeded_q <= 1'b1;
  end

  (* keep *) logic violates_average, reaches_average;

  assign violates_average = started && !exceeded_q && average > {bound_q, 16'd0};
  assign reaches_average  = started && !exceeded_q && average == {bound_q, 16'd0} && bound_q != '0;

endmodule
