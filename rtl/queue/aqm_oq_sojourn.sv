// The age of a frame, two steps after it is shown. It saturates at 32 bits of microseconds.
module aqm_oq_sojourn (
  input  logic                             clk_i,
  input  logic                             step_i,
  input  logic [aqm_oq_pkg::TimeWidth-1:0] now_i,
  input  logic                             valid_i,   // without a frame the age is zero
  input  logic [aqm_oq_pkg::TimeWidth-1:0] since_i,
  output logic [39:0]                      sojourn_o  // Q32.8 microseconds
);

  localparam int TimeWidth = aqm_oq_pkg::TimeWidth;

  logic [TimeWidth-1:0] age_s1_q;
  logic                 valid_s1_q;

  always_ff @(posedge clk_i) begin
    if (step_i) begin
      valid_s1_q <= valid_i;
      age_s1_q   <= now_i - since_i;
      if (!valid_s1_q) sojourn_o <= '0;
      else if (age_s1_q[TimeWidth-1:40] != '0) sojourn_o <= {32'hffff_ffff, 8'd0};
      else sojourn_o <= age_s1_q[39:0];
    end
  end

endmodule
