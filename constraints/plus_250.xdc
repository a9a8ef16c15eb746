# aqm_output_queues on NetFPGA PLUS at 250 MHz, out of context. Not tested in Vivado.
# Inside a NetFPGA project, leave this file out: the project's core clock already covers the block.

create_clock -name core_clk -period 4.000 [get_ports axis_aclk]
create_clock -name bus_clk -period 4.000 [get_ports S_AXI_ACLK]

# The neighbours may use 40% of the period before an input, and as much after an output.
set_input_delay -clock core_clk 1.600 [get_ports {
  axis_resetn s_axis_tdata[*] s_axis_tkeep[*] s_axis_tuser[*] s_axis_tvalid s_axis_tlast m_axis_*_tready
}]
set_input_delay -clock bus_clk 1.600 [get_ports {
  S_AXI_ARESETN S_AXI_AWADDR[*] S_AXI_AWVALID S_AXI_WDATA[*] S_AXI_WSTRB[*] S_AXI_WVALID S_AXI_BREADY
  S_AXI_ARADDR[*] S_AXI_ARVALID S_AXI_RREADY
}]
set_output_delay -clock core_clk 1.600 [get_ports {
  s_axis_tready m_axis_*_tdata[*] m_axis_*_tkeep[*] m_axis_*_tuser[*] m_axis_*_tvalid m_axis_*_tlast
  pkt_stored[*] bytes_stored[*] pkt_dropped[*] bytes_dropped[*] pkt_removed_* bytes_removed_*[*]
}]
set_output_delay -clock bus_clk 1.600 [get_ports {
  S_AXI_AWREADY S_AXI_WREADY S_AXI_BRESP[*] S_AXI_BVALID S_AXI_ARREADY S_AXI_RDATA[*] S_AXI_RRESP[*] S_AXI_RVALID
}]

# The two clocks need not be related. What crosses between them holds still for two periods.
set_max_delay -datapath_only -from bus_clk -to core_clk 4.000
set_max_delay -datapath_only -from core_clk -to bus_clk 4.000
