// One port's settings and counters. docs/registers.md has the map.
module aqm_oq_port_registers #(
  parameter int Index         = 0,
  parameter int BufferBytes   = 65536,
  parameter int BufferPackets = 512
) (
  input  logic                  clk_i,
  input  logic                  rst_ni,
  input  aqm_oq_pkg::bus_t      bus_i,
  output aqm_oq_pkg::reply_t    reply_o,    // two clocks after a read

  output aqm_oq_pkg::settings_t settings_o,
  output logic                  restart_o,  // a timer's register has changed
  output logic                  write_o,    // a write to the core waits
  input  logic                  written_i,

  input  aqm_oq_pkg::settled_t  settled_i,
  input  aqm_oq_pkg::removed_t  removed_i,
  input  logic                  overrun_i,
  input  logic [15:0]           packets_i,
  input  logic [26:0]           bytes_i,
  input  logic [31:0]           average_i,
  input  logic [31:0]           probability_i
);

  // What this port adds to the addresses of port 0.
  localparam int Counters = aqm_oq_pkg::CounterStride * Index;
  localparam int Port     = aqm_oq_pkg::PortStride * Index;

  logic [15:0] limit_packets, headroom, commit_delay;
  logic [26:0] limit_bytes;
  logic [31:0] tick_period, idle_span;
  logic [3:0]  mode;
  logic        head_dropped, found_full, is_timer, is_core_write, unused;

  aqm_oq_pkg::reply_t reply;
  aqm_oq_pkg::reply_t r_stored, r_stored_bytes, r_removed, r_removed_bytes, r_dropped, r_dropped_bytes, r_packets;
  aqm_oq_pkg::reply_t r_limit_packets, r_limit_bytes, r_tick_period, r_commit_delay, r_idle_span, r_mode, r_bytes;
  aqm_oq_pkg::reply_t r_average, r_probability, r_head_dropped, r_head_dropped_bytes, r_marked, r_full;
  aqm_oq_pkg::reply_t r_headroom, r_overrun;

  assign settings_o.limit_packets = limit_packets;
  assign settings_o.limit_bytes   = limit_bytes;
  assign settings_o.headroom      = headroom;
  assign settings_o.tick_period   = tick_period;
  assign settings_o.commit_delay  = commit_delay;
  assign settings_o.idle_span     = idle_span;
  assign settings_o.idle_mode     = mode[1:0];
  assign settings_o.departures    = mode[2];
  assign settings_o.enable        = mode[3];

  assign head_dropped  = removed_i.valid && removed_i.dropped;
  assign found_full    = (settled_i.stored || settled_i.dropped) && !settled_i.ruling.counted;
  assign is_timer      = bus_i.word >= 10'((Port + aqm_oq_pkg::RegTickPeriod) / 4)
                      && bus_i.word <= 10'((Port + aqm_oq_pkg::RegMode) / 4);
  assign is_core_write = bus_i.word == 10'((Port + aqm_oq_pkg::RegCoreWrite) / 4);
  assign unused        = ^{settled_i, removed_i};

  // NetFPGA's seven counters. The last one, unlike NetFPGA's, is not cleared by a read.
  aqm_oq_counter #(.Address(Counters + aqm_oq_pkg::RegPktStored)) u_stored (
    .*, .count_i(settled_i.stored), .amount_i(1'b1), .reply_o(r_stored)
  );
  aqm_oq_counter #(.Address(Counters + aqm_oq_pkg::RegBytesStored), .Width(16)) u_stored_bytes (
    .*, .count_i(settled_i.stored), .amount_i(settled_i.frame.length), .reply_o(r_stored_bytes)
  );
  aqm_oq_counter #(.Address(Counters + aqm_oq_pkg::RegPktRemoved)) u_removed (
    .*, .count_i(removed_i.valid), .amount_i(1'b1), .reply_o(r_removed)
  );
  aqm_oq_counter #(.Address(Counters + aqm_oq_pkg::RegBytesRemoved), .Width(16)) u_removed_bytes (
    .*, .count_i(removed_i.valid), .amount_i(removed_i.length), .reply_o(r_removed_bytes)
  );
  aqm_oq_counter #(.Address(Counters + aqm_oq_pkg::RegPktDropped)) u_dropped (
    .*, .count_i(settled_i.dropped), .amount_i(1'b1), .reply_o(r_dropped)
  );
  aqm_oq_counter #(.Address(Counters + aqm_oq_pkg::RegBytesDropped), .Width(16)) u_dropped_bytes (
    .*, .count_i(settled_i.dropped), .amount_i(settled_i.frame.length), .reply_o(r_dropped_bytes)
  );
  aqm_oq_readout #(.Address(Counters + aqm_oq_pkg::RegPktInQueue)) u_packets (
    .*, .value_i(32'(packets_i)), .reply_o(r_packets)
  );

  aqm_oq_setting #(.Address(Port + aqm_oq_pkg::RegLimitPackets), .Width(16), .Default(BufferPackets)) u_limit_packets (
    .*, .value_o(limit_packets), .reply_o(r_limit_packets)
  );
  aqm_oq_setting #(.Address(Port + aqm_oq_pkg::RegLimitBytes), .Width(27), .Default(BufferBytes)) u_limit_bytes (
    .*, .value_o(limit_bytes), .reply_o(r_limit_bytes)
  );
  aqm_oq_setting #(.Address(Port + aqm_oq_pkg::RegTickPeriod), .Width(32)) u_tick_period (
    .*, .value_o(tick_period), .reply_o(r_tick_period)
  );
  aqm_oq_setting #(.Address(Port + aqm_oq_pkg::RegCommitDelayClocks), .Width(16)) u_commit_delay (
    .*, .value_o(commit_delay), .reply_o(r_commit_delay)
  );
  aqm_oq_setting #(.Address(Port + aqm_oq_pkg::RegIdleSpan), .Width(32), .Default(256)) u_idle_span (
    .*, .value_o(idle_span), .reply_o(r_idle_span)
  );
  aqm_oq_setting #(.Address(Port + aqm_oq_pkg::RegMode), .Width(4)) u_mode (.*, .value_o(mode), .reply_o(r_mode));

  aqm_oq_readout #(.Address(Port + aqm_oq_pkg::RegBytesInQueue)) u_bytes (
    .*, .value_i(32'(bytes_i)), .reply_o(r_bytes)
  );
  aqm_oq_readout #(.Address(Port + aqm_oq_pkg::RegAverage)) u_average (
    .*, .value_i(average_i), .reply_o(r_average)
  );
  aqm_oq_readout #(.Address(Port + aqm_oq_pkg::RegProbability)) u_probability (
    .*, .value_i(probability_i), .reply_o(r_probability)
  );
  aqm_oq_counter #(.Address(Port + aqm_oq_pkg::RegPktHeadDropped)) u_head_dropped (
    .*, .count_i(head_dropped), .amount_i(1'b1), .reply_o(r_head_dropped)
  );
  aqm_oq_counter #(.Address(Port + aqm_oq_pkg::RegBytesHeadDropped), .Width(16)) u_head_dropped_bytes (
    .*, .count_i(head_dropped), .amount_i(removed_i.length), .reply_o(r_head_dropped_bytes)
  );
  aqm_oq_counter #(.Address(Port + aqm_oq_pkg::RegPktMarked)) u_marked (
    .*, .count_i(removed_i.valid && removed_i.marked), .amount_i(1'b1), .reply_o(r_marked)
  );
  aqm_oq_counter #(.Address(Port + aqm_oq_pkg::RegPktFull)) u_full (
    .*, .count_i(found_full), .amount_i(1'b1), .reply_o(r_full)
  );
  aqm_oq_setting #(.Address(Port + aqm_oq_pkg::RegHeadroom), .Width(16)) u_headroom (
    .*, .value_o(headroom), .reply_o(r_headroom)
  );
  aqm_oq_counter #(.Address(Port + aqm_oq_pkg::RegPktOverrun)) u_overrun (
    .*, .count_i(overrun_i), .amount_i(1'b1), .reply_o(r_overrun)
  );

  assign reply = r_stored | r_stored_bytes | r_removed | r_removed_bytes | r_dropped | r_dropped_bytes | r_packets
               | r_limit_packets | r_limit_bytes | r_tick_period | r_commit_delay | r_idle_span | r_mode | r_bytes
               | r_average | r_probability | r_head_dropped | r_head_dropped_bytes | r_marked | r_full
               | r_headroom | r_overrun;

  always_ff @(posedge clk_i) begin
    reply_o   <= reply;
    restart_o <= bus_i.write && is_timer;
    write_o   <= rst_ni && (write_o ? !written_i : bus_i.write && is_core_write);
  end

`ifdef AQM_ASSERT
  OnlyAWaitingWriteIsWritten_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    written_i |-> write_o);
`endif

endmodule
