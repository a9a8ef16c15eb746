# UNTESTED: this script has never run in Vivado.
#
# Packages aqm_output_queues as IP, for a NetFPGA project that creates its cores with `create_ip`.
# In a folder that `aqm-cosim export` wrote:
#   vivado -mode batch -source constraints/package_ip.tcl -tclargs PART
# Then add that folder to the project's `ip_repo_paths`.

lassign $argv part
if {$part eq ""} {
  error "give the board's part, such as xcu280-fsvh2892-2L-e"
}

set root [file dirname [file dirname [file normalize [info script]]]]
create_project -force -part $part aqm_output_queues [file join $root ip_project]
set listing [open [file join $root aqm_cosim.f]]
while {[gets $listing path] > 0} {
  read_verilog -sv [list [file join $root $path]]
}
close $listing
set_property top aqm_output_queues [current_fileset]
update_compile_order -fileset [current_fileset]

ipx::package_project -force -root_dir $root -vendor aqm-cosim -library netfpga -taxonomy /NetFPGA/Generic
set core [ipx::current_core]
set_property name aqm_output_queues $core
set_property display_name {Output queues with active queue management} $core
ipx::infer_user_parameters $core

# Vivado infers the streams and the bus from the ports' names, but not their clocks.
foreach stream {s_axis m_axis_0 m_axis_1 m_axis_2 m_axis_3 m_axis_4} {
  ipx::associate_bus_interfaces -busif $stream -clock axis_aclk $core
}
ipx::associate_bus_interfaces -busif S_AXI -clock S_AXI_ACLK $core

ipx::check_integrity $core
ipx::save_core $core
close_project
