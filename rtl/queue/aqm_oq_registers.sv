// The registers that the ports share, the time, and the end of each access. docs/registers.md has the map.
module aqm_oq_registers #(
  parameter logic [63:0] Name          = "red",
  parameter int          Ports         = 5,
  parameter int          Queues        = 1,   // at each port
  parameter int          CellBytes     = 32,
  parameter int          BufferBytes   = 65536,
  parameter int          BufferPackets = 512,
  parameter int          ClockMhz      = 200
) (
  input  logic                             clk_i,
  input  logic                             rst_ni,
  input  aqm_oq_pkg::access_t              access_i,
  output logic                             served_o,   // the latest access has been carried out
  output logic                             done_o,     // and the input has caught up
  output logic [31:0]                      data_o,

  output aqm_oq_pkg::bus_t                 bus_o,
  input  logic [aqm_oq_pkg::ReplyWidth*Ports-1:0] replies_i,
  input  logic                             writing_i,  // a write to a core waits
  output logic [63:0]                      value_o,    // and has this value
  output logic [aqm_oq_pkg::TimeWidth-1:0] now_o,
  output logic [31:0]                      seed_o,

  input  logic                             resting_i,  // the input has no transfer
  input  logic                             arrived_i,
  input  logic                             no_port_i,
  input  logic                             bad_length_i,
  input  logic [Ports-1:0]                 sent_i
);

  localparam logic [31:0] Id       = "AQMQ";
  localparam logic [31:0] Version  = 1;
  localparam logic [31:0] Unmapped = 32'hdeadbeef;

  aqm_oq_pkg::bus_t bus_i;
  logic [31:0]      data, mask, flip, unused_debug;
  logic [15:0]      clock_fraction, clock_period;
  logic [9:0]       clock_mhz, caught_up_q;
  logic [3:0]       strobes;
  logic [2:0]       sent, sent_q;
  logic [1:0]       asked_q;
  logic             clear_q, defaults_q, is_reset;

  aqm_oq_pkg::reply_t reply, own_reply_q, any_reply, unused_reply;
  aqm_oq_pkg::reply_t r_id, r_version, r_flip, r_debug, r_in, r_out, r_value_low, r_value_high, r_clock_mhz, r_time;
  aqm_oq_pkg::reply_t r_buffer_bytes, r_buffer_packets, r_no_port, r_bad_length, r_name_low, r_name_high;
  aqm_oq_pkg::reply_t r_clock_fraction, r_clock_period, r_seed, r_queues, r_cell_bytes;

  assign bus_i.write    = access_i.write;
  assign bus_i.read     = access_i.read;
  assign bus_i.clear    = clear_q;
  assign bus_i.defaults = defaults_q;
  assign bus_i.word     = access_i.word;
  assign bus_i.data     = data;
  assign bus_i.mask     = mask;

  assign data     = access_i.data;
  assign strobes  = access_i.strobes;
  assign mask     = {{8{strobes[3]}}, {8{strobes[2]}}, {8{strobes[1]}}, {8{strobes[0]}}};
  assign bus_o    = bus_i;
  assign is_reset = access_i.write && access_i.word == 10'(aqm_oq_pkg::RegReset / 4) && strobes[0];

  aqm_oq_setting #(.Address(aqm_oq_pkg::RegFlip), .Width(32)) u_flipped (
    .*, .value_o(flip), .reply_o(unused_reply)
  );
  aqm_oq_readout #(.Address(aqm_oq_pkg::RegId)) u_id (.*, .value_i(Id), .reply_o(r_id));
  aqm_oq_readout #(.Address(aqm_oq_pkg::RegVersion)) u_version (.*, .value_i(Version), .reply_o(r_version));
  aqm_oq_readout #(.Address(aqm_oq_pkg::RegFlip)) u_flip (.*, .value_i(~flip), .reply_o(r_flip));
  aqm_oq_setting #(.Address(aqm_oq_pkg::RegDebug), .Width(32)) u_debug (
    .*, .value_o(unused_debug), .reply_o(r_debug)
  );
  aqm_oq_counter #(.Address(aqm_oq_pkg::RegPktIn)) u_in (.*, .count_i(arrived_i), .amount_i(1'b1), .reply_o(r_in));
  aqm_oq_counter #(.Address(aqm_oq_pkg::RegPktOut), .Width(3)) u_out (
    .*, .count_i(1'b1), .amount_i(sent_q), .reply_o(r_out)
  );

  aqm_oq_setting #(.Address(aqm_oq_pkg::RegValueLow), .Width(32)) u_value_low (
    .*, .value_o(value_o[31:0]), .reply_o(r_value_low)
  );
  aqm_oq_setting #(.Address(aqm_oq_pkg::RegValueHigh), .Width(32)) u_value_high (
    .*, .value_o(value_o[63:32]), .reply_o(r_value_high)
  );
  aqm_oq_setting #(.Address(aqm_oq_pkg::RegClockMhz), .Width(10), .Default(ClockMhz)) u_clock_mhz (
    .*, .value_o(clock_mhz), .reply_o(r_clock_mhz)
  );
  aqm_oq_readout #(.Address(aqm_oq_pkg::RegTime)) u_time (.*, .value_i(now_o[39:8]), .reply_o(r_time));
  aqm_oq_readout #(.Address(aqm_oq_pkg::RegBufferBytes)) u_buffer_bytes (
    .*, .value_i(32'(BufferBytes)), .reply_o(r_buffer_bytes)
  );
  aqm_oq_readout #(.Address(aqm_oq_pkg::RegBufferPackets)) u_buffer_packets (
    .*, .value_i(32'(BufferPackets)), .reply_o(r_buffer_packets)
  );
  aqm_oq_counter #(.Address(aqm_oq_pkg::RegNoPort)) u_no_port (
    .*, .count_i(no_port_i), .amount_i(1'b1), .reply_o(r_no_port)
  );
  aqm_oq_counter #(.Address(aqm_oq_pkg::RegBadLength)) u_bad_length (
    .*, .count_i(bad_length_i), .amount_i(1'b1), .reply_o(r_bad_length)
  );
  aqm_oq_readout #(.Address(aqm_oq_pkg::RegNameLow)) u_name_low (.*, .value_i(Name[31:0]), .reply_o(r_name_low));
  aqm_oq_readout #(.Address(aqm_oq_pkg::RegNameHigh)) u_name_high (
    .*, .value_i(Name[63:32]), .reply_o(r_name_high)
  );
  aqm_oq_setting #(.Address(aqm_oq_pkg::RegClockFraction), .Width(16)) u_clock_fraction (
    .*, .value_o(clock_fraction), .reply_o(r_clock_fraction)
  );
  aqm_oq_setting #(.Address(aqm_oq_pkg::RegClockPeriod), .Width(16)) u_clock_period (
    .*, .value_o(clock_period), .reply_o(r_clock_period)
  );
  aqm_oq_setting #(.Address(aqm_oq_pkg::RegHashSeed), .Width(32)) u_seed (.*, .value_o(seed_o), .reply_o(r_seed));
  aqm_oq_readout #(.Address(aqm_oq_pkg::RegQueues)) u_queues (.*, .value_i(32'(Queues)), .reply_o(r_queues));
  aqm_oq_readout #(.Address(aqm_oq_pkg::RegCellBytes)) u_cell_bytes (
    .*, .value_i(32'(CellBytes)), .reply_o(r_cell_bytes)
  );

  aqm_oq_clock u_clock (
    .clk_i, .rst_ni, .mhz_i(clock_mhz), .fraction_i(clock_fraction), .period_i(clock_period),
    .set_i(access_i.write && access_i.word == 10'(aqm_oq_pkg::RegTime / 4)),
    .value_i((now_o[39:8] & ~mask) | (data & mask)), .now_o
  );

  assign reply = r_id | r_version | r_flip | r_debug | r_in | r_out | r_value_low | r_value_high | r_clock_mhz
               | r_time | r_buffer_bytes | r_buffer_packets | r_no_port | r_bad_length | r_name_low | r_name_high
               | r_clock_fraction | r_clock_period | r_seed | r_queues | r_cell_bytes;

  always_comb begin
    any_reply = own_reply_q;
    sent      = '0;
    for (int i = 0; i < Ports; i++) begin
      any_reply = any_reply | replies_i[aqm_oq_pkg::ReplyWidth*i+:aqm_oq_pkg::ReplyWidth];
      sent      = sent + 3'(sent_i[i]);
    end
  end

  // The bus has its own reset, and an access must end even while the queues are in theirs.
  assign served_o = !access_i.write && !access_i.read && asked_q == '0 && !writing_i;
  assign done_o   = served_o && caught_up_q[9];

  always_ff @(posedge clk_i) begin
    asked_q     <= {asked_q[0], access_i.write || access_i.read};
    own_reply_q <= reply;
    data_o      <= any_reply.mapped ? any_reply.value : Unmapped;
    clear_q     <= is_reset && data[aqm_oq_pkg::ResetCounters];
    defaults_q  <= is_reset && data[aqm_oq_pkg::ResetSettings];

    // A core takes no arrival for up to 32 clocks after a write. The access ends only when an input
    // that rests 1 clock in 8 has made that up, so a run of writes cannot fill the staging FIFO.
    if (!rst_ni) caught_up_q <= 10'd512;
    else if (writing_i) caught_up_q <= '0;
    else if (!caught_up_q[9]) caught_up_q <= caught_up_q + (resting_i ? 10'd8 : 10'd1);

    sent_q <= rst_ni ? sent : '0;
  end

`ifdef AQM_ASSERT
  initial begin
    PortsLegal_A: assert (Ports >= 1 && Ports <= 5);
  end

  OneAccessAtATime_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    !(access_i.write && access_i.read));
`endif

endmodule
