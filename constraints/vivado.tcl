# UNTESTED: this script has never run in Vivado.
#
# Places and routes aqm_output_queues out of context, and fails if it misses timing.
# In a folder that `aqm-cosim export` wrote:
#   vivado -mode batch -source constraints/vivado.tcl -tclargs BOARD [ALGORITHM [PART]]

# part, data width, queues, MHz
set boards {
  sume_200 {xc7vx690t-3-ffg1761  256  5 200}
  plus_250 {xcu280-fsvh2892-2L-e 1024 3 250}
  plus_340 {xcu280-fsvh2892-2L-e 1024 3 340}
}

lassign $argv board algorithm own_part
if {![dict exists $boards $board]} {
  error "give a board: [join [dict keys $boards] {, }]"
}
lassign [dict get $boards $board] part width queues mhz
if {$algorithm eq ""} { set algorithm red }
if {$own_part ne ""} { set part $own_part }

set root [file dirname [file dirname [file normalize [info script]]]]
set listing [open [file join $root aqm_cosim.f]]
while {[gets $listing path] > 0} {
  read_verilog -sv [list [file join $root $path]]
}
close $listing
read_xdc -mode out_of_context [list [file join $root constraints $board.xdc]]

# The name goes in as a number, which needs no quoting.
binary scan $algorithm H* name
synth_design -top aqm_output_queues -part $part -mode out_of_context \
  -generic ALGORITHM=128'h$name -generic NUM_QUEUES=$queues -generic CLOCK_MHZ=$mhz \
  -generic C_S_AXIS_DATA_WIDTH=$width -generic C_M_AXIS_DATA_WIDTH=$width
opt_design
place_design
phys_opt_design
route_design

report_utilization -file ${board}_${algorithm}_utilization.txt
report_timing_summary -file ${board}_${algorithm}_timing.txt
set slack [get_property SLACK [get_timing_paths -setup]]
if {$slack < 0} {
  error "$algorithm misses $mhz MHz by [expr {-$slack}] ns"
}
