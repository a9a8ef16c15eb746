# Runs one row of tests/data/ns2/papers.csv in ns-2.35, and prints the watched link's figures as JSON.
#
#   ns chain.tcl seed 1 aqm red seconds 100 ...
#
# The README beside that file explains the keys. TCP keeps ns-2's defaults.

array set row $argv

# Every header that ns-2 knows is otherwise copied with each packet, which would flatter a comparison of speed.
remove-all-packet-headers
add-packet-header Flags IP TCP RTP
set sim [new Simulator]
$sim rtproto Manual
$defaultRNG seed [expr {1000 + $row(seed)}]
set dice [new RNG]
$dice seed [expr {65537 * $row(seed) + 1}]

proc defaults {class args} {
    foreach {name value} $args { $class set ${name}_ $value }
}

# Sets the algorithm up, and returns its queue class.
proc algorithm {} {
    global row
    switch $row(aqm) {
        droptail { return DropTail }
        red - gred - ared {
            defaults Queue/RED thresh $row(min) maxthresh $row(max) linterm 10 q_weight 0.002 setbit $row(ecn) \
                gentle [expr {$row(aqm) ne "red"}] adaptive [expr {$row(aqm) eq "ared"}] bottom 0.01 \
                mean_pktsize [expr {$row(byte_mode) ? 500 : 1040}]
            foreach option {bytes queue_in_bytes wait use_mark_p} { defaults Queue/RED $option $row(byte_mode) }
            return RED
        }
        pi {
            defaults Queue/PI qref $row(target) a 0.00001822 b 0.00001816 w 170 setbit $row(ecn) \
                bytes false queue_in_bytes false mean_pktsize 1040
            return PI
        }
        rem {
            defaults Queue/REM pbo $row(target) gamma 0.001 phi 1.001 pupdtime 0.002 inw 1 markpkts $row(ecn) \
                qib false mean_pktsize 1040
            return REM
        }
        sfq {
            defaults Queue/SFQ maxqueue $row(buffer) buckets 16
            return SFQ
        }
        default { error "unknown aqm $row(aqm)" }
    }
}

# Hangs a new host on router `home`, and tells every router the way to it.
proc add_host {home delay_ms} {
    global sim routers
    set host [$sim node]
    $sim duplex-link $host [lindex $routers $home] 100Mb ${delay_ms}ms DropTail
    [$host get-module Manual] add-route-to-adj-node -default [lindex $routers $home]
    set position 0
    foreach router $routers {
        set step [expr {($position < $home) - ($position > $home)}]
        set neighbour [expr {$step ? [lindex $routers [expr {$position + $step}]] : $host}]
        [$router get-module Manual] add-route [$host id] [[$sim link $router $neighbour] head]
        incr position
    }
    return $host
}

proc receiving_host {home} {
    global receivers row
    if {![info exists receivers($home)]} { set receivers($home) [add_host $home $row(sink_ms)] }
    return $receivers($home)
}

# Connects member `index` of a group of `count`, and starts its application.
proc add_flow {sender receiver application entry exit index count start} {
    global sim row dice
    set place [expr {$count == 1 ? 0.5 : $index / ($count - 1.0)}]
    set delay_ms [expr {$row(nearest_ms) + $place * ($row(farthest_ms) - $row(nearest_ms))}]
    $sim attach-agent [add_host $entry $delay_ms] $sender
    $sim attach-agent [receiving_host $exit] $receiver
    $sim connect $sender $receiver
    $application attach-agent $sender
    $sim at [expr {$start + [$dice uniform 0 1] * $row(jitter_s)}] "$application start"
}

defaults Queue limit 100000
defaults Agent/TCP window $row(max_window) ecn $row(ecn)
defaults Application/Traffic/CBR rate 0.1Mb packetSize 1000

set class [algorithm]
set routers [list [$sim node]]
while {[llength $routers] <= $row(hops)} {
    set near [lindex $routers end]
    set far [$sim node]
    $sim simplex-link $near $far $row(mbps)Mb $row(delay_ms)ms $class
    $sim simplex-link $far $near $row(mbps)Mb $row(delay_ms)ms DropTail
    $sim queue-limit $near $far $row(buffer)
    if {[llength $routers] == $row(watched_hop) + 1} { set monitor [$sim monitor-queue $near $far ""] }
    lappend routers $far
}

# SFQ hashes node numbers, so the order in which hosts are made matters: this one comes first.
receiving_host $row(hops)
foreach group $row(tcp) {
    lassign [split $group :] count entry exit start stop
    for {set index 0} {$index < $count} {incr index} {
        set ftp [new Application/FTP]
        set receiver [new Agent/TCPSink[expr {$row(delayed_ack) ? "/DelAck" : ""}]]
        add_flow [new Agent/TCP/Reno] $receiver $ftp $entry $exit $index $count $start
        $sim at $stop "$ftp stop"
    }
}
for {set index 0} {$index < $row(cbr_flows)} {incr index} {
    add_flow [new Agent/UDP] [new Agent/Null] [new Application/Traffic/CBR] \
        0 $row(hops) $index $row(cbr_flows) $row(cbr_start_s)
}

# The monitor's byte count has 32 bits, so each sample takes what has gathered.
lassign {0 0.0 0.0 0.0} samples queue_sum queue_squares bytes_sent
proc sample {} {
    global sim monitor samples queue_sum queue_squares bytes_sent
    set queue [$monitor set pkts_]
    set queue_sum [expr {$queue_sum + $queue}]
    set queue_squares [expr {$queue_squares + $queue ** 2}]
    set bytes_sent [expr {$bytes_sent + [$monitor set bdepartures_]}]
    $monitor set bdepartures_ 0
    $sim at [expr {[incr samples] / 100.0}] sample
}

# Linux counts a process's user and system time in hundredths of a second.
proc processor_seconds {} {
    set file [open /proc/self/stat]
    set fields [split [read $file]]
    close $file
    return [expr {([lindex $fields 13] + [lindex $fields 14]) / 100.0}]
}

$sim at 0 sample
$sim at $row(seconds) "$sim halt"
set began [clock microseconds]
set processor_began [processor_seconds]
$sim run
set run_s [expr {([clock microseconds] - $began) / 1e6}]
set processor_s [expr {[processor_seconds] - $processor_began}]

set arrivals [$monitor set parrivals_]
set mean [expr {$queue_sum / $samples}]
puts [format {{"queue_mean": %f, "queue_std": %f, "loss_pct": %f, "mark_pct": %f, "util_pct": %f,
    "arrivals": %d, "run_s": %f, "processor_s": %f}} \
    $mean [expr {sqrt(max(0, $queue_squares / $samples - $mean ** 2))}] \
    [expr {100.0 * [$monitor set pdrops_] / $arrivals}] \
    [expr {100.0 * [$monitor set pmarks_] / $arrivals}] \
    [expr {($bytes_sent + [$monitor set bdepartures_]) * 8e-4 / ($row(mbps) * $row(seconds))}] \
    $arrivals $run_s $processor_s]
