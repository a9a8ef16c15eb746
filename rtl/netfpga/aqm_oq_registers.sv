// The registers that the ports share, the time, and the end of each access. docs/netfpga.md has the map.
module aqm_oq_registers #(
  parameter logic [63:0] Name          = "red",
  parameter int          Queues        = 5,
  parameter int          BufferBytes   = 65536,
  parameter int          BufferPackets = 512,
  parameter int          ClockMhz      = 200
) (
  input  logic                             clk_i,
  input  logic                             rst_ni,
  input  logic                             write_i,
  input  logic                             read_i,
  input  logic [9:0]                       word_i,
  input  logic [31:0]                      data_i,
  input  logic [3:0]                       strobes_i,
  output logic                             done_o,
  output logic [31:0]                      data_o,

  output aqm_oq_pkg::bus_t                 bus_o,
  input  logic [aqm_oq_pkg::ReplyWidth*Queues-1:0] replies_i,
  input  logic                             writing_i,  // a write to a core waits
  output logic [63:0]                      value_o,    // and has this value
  output logic [aqm_oq_pkg::TimeWidth-1:0] now_o,

  input  logic                             resting_i,  // the input has no transfer
  input  logic                             arrived_i,
  input  logic                             no_port_i,
  input  logic                             bad_length_i,
  input  logic [Queues-1:0]                sent_i
);

  localparam logic [31:0] Id       = "AQMQ";
  localparam logic [31:0] Version  = 1;
  localparam logic [31:0] Unmapped = 32'hdeadbeef;

  aqm_oq_pkg::bus_t bus_i;
  logic [31:0]      mask, flip, unused_debug;
  logic [9:0]       clock_mhz, clocks_q, caught_up_q;
  logic [2:0]       sent, sent_q;
  logic [1:0]       asked_q;
  logic             clear_q, defaults_q, is_reset, microsecond_q;

  aqm_oq_pkg::reply_t reply, own_reply_q, any_reply, unused_reply;
  aqm_oq_pkg::reply_t r_id, r_version, r_flip, r_debug, r_in, r_out, r_value_low, r_value_high, r_clock_mhz, r_time;
  aqm_oq_pkg::reply_t r_buffer_bytes, r_buffer_packets, r_no_port, r_bad_length, r_name_low, r_name_high;

  assign bus_i.write    = write_i;
  assign bus_i.read     = read_i;
  assign bus_i.clear    = clear_q;
  assign bus_i.defaults = defaults_q;
  assign bus_i.word     = word_i;
  assign bus_i.data     = data_i;
  assign bus_i.mask     = mask;

  assign mask     = {{8{strobes_i[3]}}, {8{strobes_i[2]}}, {8{strobes_i[1]}}, {8{strobes_i[0]}}};
  assign bus_o    = bus_i;
  assign is_reset = write_i && word_i == 10'(aqm_oq_pkg::RegReset / 4) && strobes_i[0];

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
  aqm_oq_readout #(.Address(aqm_oq_pkg::RegTime)) u_time (.*, .value_i(now_o[31:0]), .reply_o(r_time));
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

  assign reply = r_id | r_version | r_flip | r_debug | r_in | r_out | r_value_low | r_value_high | r_clock_mhz
               | r_time | r_buffer_bytes | r_buffer_packets | r_no_port | r_bad_length | r_name_low | r_name_high;

  always_comb begin
    any_reply = own_reply_q;
    sent      = '0;
    for (int i = 0; i < Queues; i++) begin
      any_reply = any_reply | replies_i[aqm_oq_pkg::ReplyWidth*i+:aqm_oq_pkg::ReplyWidth];
      sent      = sent + 3'(sent_i[i]);
    end
  end

  // The bus has its own reset, and an access must end even while the queues are in theirs.
  assign done_o = !write_i && !read_i && asked_q == '0 && !writing_i && caught_up_q[9];

  always_ff @(posedge clk_i) begin
    asked_q     <= {asked_q[0], write_i || read_i};
    own_reply_q <= reply;
    data_o      <= any_reply.mapped ? any_reply.value : Unmapped;
    clear_q     <= is_reset && data_i[aqm_oq_pkg::ResetCounters];
    defaults_q  <= is_reset && data_i[aqm_oq_pkg::ResetSettings];

    // A core takes no arrival for up to 32 clocks after a write. The access ends only when an input
    // that rests 1 clock in 8 has made that up, so a run of writes cannot fill the staging FIFO.
    if (!rst_ni) caught_up_q <= 10'd512;
    else if (writing_i) caught_up_q <= '0;
    else if (!caught_up_q[9]) caught_up_q <= caught_up_q + (resting_i ? 10'd8 : 10'd1);

    if (!rst_ni) begin
      sent_q        <= '0;
      clocks_q      <= 10'd1;
      microsecond_q <= 1'b0;
      now_o         <= '0;
    end else begin
      sent_q        <= sent;
      clocks_q      <= clocks_q >= clock_mhz ? 10'd1 : clocks_q + 1'b1;
      microsecond_q <= clocks_q >= clock_mhz;
      if (write_i && word_i == 10'(aqm_oq_pkg::RegTime / 4)) now_o[31:0] <= (now_o[31:0] & ~mask) | (data_i & mask);
      else if (microsecond_q) now_o <= now_o + 1'b1;
    end
  end

`ifdef AQM_ASSERT
  initial begin
    QueuesLegal_A: assert (Queues >= 1 && Queues <= 5);
  end

  OneAccessAtATime_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    !(write_i && read_i));
`endif

endmodule
