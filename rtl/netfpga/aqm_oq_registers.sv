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
  input  logic [33*Queues-1:0]             replies_i,
  input  logic                             writing_i,  // a write to a core waits
  output logic [63:0]                      value_o,    // and has this value
  output logic [aqm_oq_pkg::TimeWidth-1:0] now_o,

  input  logic                             resting_i,  // the input has no beat
  input  logic                             arrived_i,
  input  logic                             no_port_i,
  input  logic                             bad_length_i,
  input  logic [Queues-1:0]                sent_i
);

  localparam logic [31:0] Id      = "AQMQ";
  localparam logic [31:0] Version = 1;

  aqm_oq_pkg::bus_t bus_i;
  logic [31:0]      mask, flip, unused_debug;
  logic [9:0]       clock_mhz, clocks_q, caught_up_q;
  logic [2:0]       sent, sent_q;
  logic [1:0]       asked_q;
  logic             clear_q, defaults_q, is_reset, microsecond_q;

  logic [32:0] reply, own_reply_q, any_reply, unused_reply;
  logic [32:0] r_id, r_version, r_flip, r_debug, r_in, r_out, r_value_low, r_value_high, r_clock_mhz, r_time;
  logic [32:0] r_buffer_bytes, r_buffer_packets, r_no_port, r_bad_length, r_name_low, r_name_high;

  assign mask     = {{8{strobes_i[3]}}, {8{strobes_i[2]}}, {8{strobes_i[1]}}, {8{strobes_i[0]}}};
  assign bus_i    = {write_i, read_i, clear_q, defaults_q, word_i, data_i, mask};
  assign bus_o    = bus_i;
  assign is_reset = write_i && word_i == 10'('h008 / 4) && strobes_i[0];

  aqm_oq_setting #(.Address('h00c), .Width(32)) u_flipped (.*, .value_o(flip), .reply_o(unused_reply));
  aqm_oq_readout #(.Address('h000)) u_id (.*, .value_i(Id), .reply_o(r_id));
  aqm_oq_readout #(.Address('h004)) u_version (.*, .value_i(Version), .reply_o(r_version));
  aqm_oq_readout #(.Address('h00c)) u_flip (.*, .value_i(~flip), .reply_o(r_flip));
  aqm_oq_setting #(.Address('h010), .Width(32)) u_debug (.*, .value_o(unused_debug), .reply_o(r_debug));
  aqm_oq_counter #(.Address('h014)) u_in (.*, .count_i(arrived_i), .amount_i(1'b1), .reply_o(r_in));
  aqm_oq_counter #(.Address('h018), .Width(3)) u_out (.*, .count_i(1'b1), .amount_i(sent_q), .reply_o(r_out));

  aqm_oq_setting #(.Address('h100), .Width(32)) u_value_low (.*, .value_o(value_o[31:0]), .reply_o(r_value_low));
  aqm_oq_setting #(.Address('h104), .Width(32)) u_value_high (.*, .value_o(value_o[63:32]), .reply_o(r_value_high));
  aqm_oq_setting #(.Address('h108), .Width(10), .Default(ClockMhz)) u_clock_mhz (
    .*, .value_o(clock_mhz), .reply_o(r_clock_mhz)
  );
  aqm_oq_readout #(.Address('h10c)) u_time (.*, .value_i(now_o[31:0]), .reply_o(r_time));
  aqm_oq_readout #(.Address('h110)) u_buffer_bytes (.*, .value_i(32'(BufferBytes)), .reply_o(r_buffer_bytes));
  aqm_oq_readout #(.Address('h114)) u_buffer_packets (.*, .value_i(32'(BufferPackets)), .reply_o(r_buffer_packets));
  aqm_oq_counter #(.Address('h118)) u_no_port (.*, .count_i(no_port_i), .amount_i(1'b1), .reply_o(r_no_port));
  aqm_oq_counter #(.Address('h11c)) u_bad_length (.*, .count_i(bad_length_i), .amount_i(1'b1), .reply_o(r_bad_length));
  aqm_oq_readout #(.Address('h120)) u_name_low (.*, .value_i(Name[31:0]), .reply_o(r_name_low));
  aqm_oq_readout #(.Address('h124)) u_name_high (.*, .value_i(Name[63:32]), .reply_o(r_name_high));

  assign reply = r_id | r_version | r_flip | r_debug | r_in | r_out | r_value_low | r_value_high | r_clock_mhz
               | r_time | r_buffer_bytes | r_buffer_packets | r_no_port | r_bad_length | r_name_low | r_name_high;

  always_comb begin
    any_reply = own_reply_q;
    sent      = '0;
    for (int i = 0; i < Queues; i++) begin
      any_reply = any_reply | replies_i[33*i+:33];
      sent      = sent + 3'(sent_i[i]);
    end
  end

  // The bus has its own reset, and an access must end even while the queues are in theirs.
  assign done_o = !write_i && !read_i && asked_q == '0 && !writing_i && caught_up_q[9];

  always_ff @(posedge clk_i) begin
    asked_q     <= {asked_q[0], write_i || read_i};
    own_reply_q <= reply;
    data_o      <= any_reply[32] ? any_reply[31:0] : 32'hdeadbeef;
    clear_q     <= is_reset && data_i[0];
    defaults_q  <= is_reset && data_i[4];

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
      if (write_i && word_i == 10'('h10c / 4)) now_o[31:0] <= (now_o[31:0] & ~mask) | (data_i & mask);
      else if (microsecond_q) now_o <= now_o + 1'b1;
    end
  end

endmodule
