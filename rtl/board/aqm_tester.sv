// Holds a core between an event buffer and a response buffer, behind a few registers.
//
// The host loads a batch and starts it. The core then runs at the full clock rate, and the host
// reads the responses back. docs/board.md has the register map.
module aqm_tester #(
  parameter logic [63:0] ALGORITHM  = "red",
  parameter logic [31:0] RtlHash    = '0,  // the first digits of the hash of the core's files; 0 if unknown
  parameter int          DepthWidth = 10   // a batch holds 2^DepthWidth events
) (
  input  logic        clk_i,
  input  logic        rst_ni,
  input  logic [9:0]  address_i,    // in words
  input  logic        write_i,
  input  logic [31:0] write_data_i,
  input  logic        read_i,       // never on two clocks in a row
  output logic [31:0] read_data_o   // from the clock after read_i
);

  localparam logic [31:0] Magic   = "AQMT";
  localparam logic [31:0] Version = 32'd1;

  // Addresses, in words.
  localparam logic [9:0] RegMagic         = 10'd0;
  localparam logic [9:0] RegVersion       = 10'd1;
  localparam logic [9:0] RegAlgorithmHigh = 10'd2;
  localparam logic [9:0] RegAlgorithmLow  = 10'd3;
  localparam logic [9:0] RegHash          = 10'd4;
  localparam logic [9:0] RegDepth         = 10'd5;
  localparam logic [9:0] RegControl       = 10'd6;
  localparam logic [9:0] RegStatus        = 10'd7;
  localparam logic [9:0] RegEvent         = 10'd8;
  localparam logic [9:0] RegResponse      = 10'd9;

  // A core that gives no response for 2^HangWidth clocks has hung.
  localparam int HangWidth = 17;

  logic [255:0]        events_q[2**DepthWidth];
  logic [159:0]        responses_q[2**DepthWidth];  // each with the clock in which it came
  logic [DepthWidth:0] loaded_q, fetched_q, answered_q;
  logic                reset_core_q, clear_q, start_q, running_q, hung_q, stray_q;

  always_ff @(posedge clk_i) begin
    if (!rst_ni) {start_q, clear_q, reset_core_q} <= 3'b011;
    else {start_q, clear_q, reset_core_q} <= write_i && address_i == RegControl ? write_data_i[2:0] : 3'd0;
  end

  // An event is eight writes, lowest word first.
  logic [223:0] words_q;
  logic [2:0]   word_q;
  logic         load;

  assign load = write_i && address_i == RegEvent && !loaded_q[DepthWidth];

  always_ff @(posedge clk_i) begin
    if (load) words_q <= {write_data_i, words_q[223:32]};
    if (load && word_q == 3'd7) events_q[loaded_q[DepthWidth-1:0]] <= {write_data_i, words_q};
    if (clear_q) {loaded_q, word_q} <= '0;
    else if (load) {loaded_q, word_q} <= {loaded_q, word_q} + 1'b1;
  end

  logic [255:0]       beat_q;
  logic [127:0]       response;
  logic [31:0]        cycle_q;
  logic [HangWidth:0] waited_q;  // clocks since the last response
  logic               valid_q, ready, answers, advance, fetch, awaited;

  aqm_core #(.Algorithm(128'(ALGORITHM))) u_core (
    .clk_i,
    .rst_ni        (!reset_core_q),
    .in_valid_i    (valid_q),
    .in_ready_o    (ready),
    .in_beat_i     (beat_q),
    .out_valid_o   (answers),
    .out_ready_i   (1'b1),
    .out_response_o(response)
  );

  assign advance = !valid_q || ready;
  assign fetch   = running_q && fetched_q != loaded_q;
  assign awaited = running_q && answered_q != loaded_q;

  always_ff @(posedge clk_i) begin
    if (advance) beat_q <= events_q[fetched_q[DepthWidth-1:0]];
    if (answers && awaited) responses_q[answered_q[DepthWidth-1:0]] <= {cycle_q, response};
    cycle_q  <= running_q ? cycle_q + 1'b1 : '0;
    waited_q <= running_q && !answers ? waited_q + 1'b1 : '0;
    if (clear_q) begin
      {valid_q, running_q, fetched_q, answered_q} <= '0;
    end else begin
      running_q <= start_q || (awaited && !waited_q[HangWidth]);
      if (advance) valid_q <= fetch;
      if (advance && fetch) fetched_q <= fetched_q + 1'b1;
      if (answers && awaited) answered_q <= answered_q + 1'b1;
    end
    if (reset_core_q) {hung_q, stray_q} <= '0;
    else {hung_q, stray_q} <= {hung_q || waited_q[HangWidth], stray_q || (answers && !awaited)};
  end

  // A response is five reads: its words, lowest first, and then its clock.
  logic [159:0]          entry_q;
  logic [DepthWidth-1:0] unread_q;
  logic [2:0]            part_q;

  always_ff @(posedge clk_i) begin
    entry_q <= responses_q[unread_q];
    if (clear_q) begin
      {unread_q, part_q} <= '0;
    end else if (read_i && address_i == RegResponse) begin
      {unread_q, part_q} <= {unread_q, part_q} + (part_q[2] ? (DepthWidth + 3)'(4) : (DepthWidth + 3)'(1));
    end
    if (read_i) begin
      case (address_i)
        RegMagic:         read_data_o <= Magic;
        RegVersion:       read_data_o <= Version;
        RegAlgorithmHigh: read_data_o <= ALGORITHM[63:32];
        RegAlgorithmLow:  read_data_o <= ALGORITHM[31:0];
        RegHash:          read_data_o <= RtlHash;
        RegDepth:         read_data_o <= 32'd1 << DepthWidth;
        RegStatus:        read_data_o <= {16'(answered_q), 13'd0, stray_q, hung_q, running_q || start_q};
        RegResponse:      read_data_o <= part_q[2] ? entry_q[159:128] : entry_q[32*part_q[1:0]+:32];
        default:          read_data_o <= 32'hdeadbeef;
      endcase
    end
  end

`ifdef AQM_ASSERT
  initial begin
    DepthFitsStatus_A: assert (DepthWidth >= 1 && DepthWidth <= 15);
  end

  FetchesOnlyWhatWasLoaded_A: assert property (@(posedge clk_i) disable iff (!rst_ni || clear_q)
    fetched_q <= loaded_q);
  AnswersOnlyWhatWasLoaded_A: assert property (@(posedge clk_i) disable iff (!rst_ni || clear_q)
    answered_q <= loaded_q);
  PartIsOneOfFive_A: assert property (@(posedge clk_i) disable iff (!rst_ni || clear_q)
    part_q <= 3'd4);
`endif

endmodule
