// BLUE, with the ports that its own designer would give it. An overflow raises the probability and
// an idle link lowers it, at most once in each freeze time.
//
//   aqm-cosim verify --source blue.v --top blue --ports blue.yaml --scenario link.yaml
module blue #(
  parameter [24:0] UP        = 25'h040000,  // 1/64, Q1.24
  parameter [24:0] DOWN      = 25'h010000,  // 1/256
  parameter [31:0] FREEZE_US = 10000
) (
  input  wire        clk,
  input  wire        rst,
  input  wire        enq,       // a packet arrives
  input  wire        overflow,  // and does not fit
  input  wire        ect,       // and can take a mark
  input  wire        idle,      // the link has fallen idle
  input  wire [31:0] now_us,
  input  wire [15:0] rnd,
  output reg         drop,      // one clock after enq
  output reg         mark
);

  localparam [24:0] ONE = 25'h1000000;

  reg [24:0] p;
  reg [31:0] stepped_at;
  reg        has_stepped;

  wire        thawed  = now_us - stepped_at > (has_stepped ? FREEZE_US : 32'd0);
  wire [24:0] raised  = p > ONE - UP ? ONE : p + UP;
  wire [24:0] lowered = p < DOWN ? 25'd0 : p - DOWN;
  wire        chosen  = {1'b0, rnd} < p[24:8];

  always @(posedge clk or posedge rst) begin
    if (rst) begin
      p           <= 25'd0;
      stepped_at  <= 32'd0;
      has_stepped <= 1'b0;
      drop        <= 1'b0;
      mark        <= 1'b0;
    end else begin
      drop <= enq && (overflow || chosen && !ect);
      mark <= enq && !overflow && chosen && ect;
      if (thawed && (idle || enq && overflow)) begin
        p           <= idle ? lowered : raised;
        stepped_at  <= now_us;
        has_stepped <= 1'b1;
      end
    end
  end

endmodule
