// One port's settings and counters. docs/netfpga.md has the map.
module aqm_oq_port_registers #(
  parameter int Index         = 0,
  parameter int BufferBytes   = 65536,
  parameter int BufferPackets = 512
) (
  input  logic                  clk_i,
  input  logic                  rst_ni,
  input  aqm_oq_pkg::bus_t      bus_i,
  output logic [32:0]           reply_o,    // two clocks after a read

  output aqm_oq_pkg::settings_t settings_o,
  output logic                  restart_o,  // a timer's register has changed
  output logic                  write_o,    // a write to the core waits
  input  logic                  written_i,

  input  aqm_oq_pkg::settled_t  settled_i,
  input  aqm_oq_pkg::removed_t  removed_i,
  input  logic [15:0]           packets_i,
  input  logic [26:0]           bytes_i,
  input  logic [31:0]           average_i,
  input  logic [31:0]           probability_i
);

  localparam int Counters  = 'h01c + 'h1c * Index;
  localparam int Base      = 'h200 + 'h80 * Index;
  localparam int CoreWrite = Base + 'h18;

  logic [15:0] limit_packets, commit_delay;
  logic [26:0] limit_bytes;
  logic [31:0] tick_period, idle_span;
  logic [3:0]  mode;
  logic        head_dropped, found_full, is_timer, unused;
  logic [32:0] reply;
  logic [32:0] r_stored, r_stored_bytes, r_removed, r_removed_bytes, r_dropped, r_dropped_bytes, r_packets;
  logic [32:0] r_limit_packets, r_limit_bytes, r_tick_period, r_commit_delay, r_idle_span, r_mode, r_bytes;
  logic [32:0] r_average, r_probability, r_head_dropped, r_head_dropped_bytes, r_marked, r_full;

  assign settings_o   = {limit_packets, limit_bytes, tick_period, commit_delay, idle_span, mode};
  assign head_dropped = removed_i.valid && removed_i.dropped;
  assign found_full   = (settled_i.stored || settled_i.dropped) && !settled_i.ruling.counted;
  assign is_timer     = bus_i.word >= 10'((Base + 'h08) / 4) && bus_i.word <= 10'((Base + 'h14) / 4);
  assign unused       = ^{settled_i, removed_i};

  // NetFPGA's seven counters. The last one, unlike NetFPGA's, is not cleared by a read.
  aqm_oq_counter #(.Address(Counters + 'h00)) u_stored (
    .*, .count_i(settled_i.stored), .amount_i(1'b1), .reply_o(r_stored)
  );
  aqm_oq_counter #(.Address(Counters + 'h04), .Width(16)) u_stored_bytes (
    .*, .count_i(settled_i.stored), .amount_i(settled_i.frame.length), .reply_o(r_stored_bytes)
  );
  aqm_oq_counter #(.Address(Counters + 'h08)) u_removed (
    .*, .count_i(removed_i.valid), .amount_i(1'b1), .reply_o(r_removed)
  );
  aqm_oq_counter #(.Address(Counters + 'h0c), .Width(16)) u_removed_bytes (
    .*, .count_i(removed_i.valid), .amount_i(removed_i.length), .reply_o(r_removed_bytes)
  );
  aqm_oq_counter #(.Address(Counters + 'h10)) u_dropped (
    .*, .count_i(settled_i.dropped), .amount_i(1'b1), .reply_o(r_dropped)
  );
  aqm_oq_counter #(.Address(Counters + 'h14), .Width(16)) u_dropped_bytes (
    .*, .count_i(settled_i.dropped), .amount_i(settled_i.frame.length), .reply_o(r_dropped_bytes)
  );
  aqm_oq_readout #(.Address(Counters + 'h18)) u_packets (.*, .value_i(32'(packets_i)), .reply_o(r_packets));

  aqm_oq_setting #(.Address(Base + 'h00), .Width(16), .Default(BufferPackets)) u_limit_packets (
    .*, .value_o(limit_packets), .reply_o(r_limit_packets)
  );
  aqm_oq_setting #(.Address(Base + 'h04), .Width(27), .Default(BufferBytes)) u_limit_bytes (
    .*, .value_o(limit_bytes), .reply_o(r_limit_bytes)
  );
  aqm_oq_setting #(.Address(Base + 'h08), .Width(32)) u_tick_period (
    .*, .value_o(tick_period), .reply_o(r_tick_period)
  );
  aqm_oq_setting #(.Address(Base + 'h0c), .Width(16)) u_commit_delay (
    .*, .value_o(commit_delay), .reply_o(r_commit_delay)
  );
  aqm_oq_setting #(.Address(Base + 'h10), .Width(32), .Default(256)) u_idle_span (
    .*, .value_o(idle_span), .reply_o(r_idle_span)
  );
  aqm_oq_setting #(.Address(Base + 'h14), .Width(4)) u_mode (.*, .value_o(mode), .reply_o(r_mode));

  aqm_oq_readout #(.Address(Base + 'h1c)) u_bytes (.*, .value_i(32'(bytes_i)), .reply_o(r_bytes));
  aqm_oq_readout #(.Address(Base + 'h20)) u_average (.*, .value_i(average_i), .reply_o(r_average));
  aqm_oq_readout #(.Address(Base + 'h24)) u_probability (.*, .value_i(probability_i), .reply_o(r_probability));
  aqm_oq_counter #(.Address(Base + 'h28)) u_head_dropped (
    .*, .count_i(head_dropped), .amount_i(1'b1), .reply_o(r_head_dropped)
  );
  aqm_oq_counter #(.Address(Base + 'h2c), .Width(16)) u_head_dropped_bytes (
    .*, .count_i(head_dropped), .amount_i(removed_i.length), .reply_o(r_head_dropped_bytes)
  );
  aqm_oq_counter #(.Address(Base + 'h30)) u_marked (
    .*, .count_i(removed_i.valid && removed_i.marked), .amount_i(1'b1), .reply_o(r_marked)
  );
  aqm_oq_counter #(.Address(Base + 'h34)) u_full (.*, .count_i(found_full), .amount_i(1'b1), .reply_o(r_full));

  assign reply = r_stored | r_stored_bytes | r_removed | r_removed_bytes | r_dropped | r_dropped_bytes | r_packets
               | r_limit_packets | r_limit_bytes | r_tick_period | r_commit_delay | r_idle_span | r_mode | r_bytes
               | r_average | r_probability | r_head_dropped | r_head_dropped_bytes | r_marked | r_full;

  always_ff @(posedge clk_i) begin
    reply_o   <= reply;
    restart_o <= bus_i.write && is_timer;
    write_o   <= rst_ni && (write_o ? !written_i : bus_i.write && bus_i.word == 10'(CoreWrite / 4));
  end

endmodule
