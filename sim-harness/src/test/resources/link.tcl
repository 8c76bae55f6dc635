# One link with a drop-tail buffer in ns-2. Prints lost over offered bytes. The arguments are lists:
#   {capacity in bit/s, buffer in bytes} {rounds, seconds of warm-up, seconds watched}
#   and for each class {calls, packet in bytes, peak in bit/s, mean on and off in seconds, or 0 0 for constant}
lassign [lindex $argv 0] capacity buffer
lassign [lindex $argv 1] rounds warmUp watched

set ns [new Simulator]
set random [new RNG]
Queue/DropTail set queue_in_bytes_ true
Queue/DropTail set mean_pktsize_ 1
set from [$ns node]
set to [$ns node]
$ns simplex-link $from $to $capacity 1ms DropTail
# ns-2 drops the packet that would reach its limit.
$ns queue-limit $from $to [expr {$buffer + 1}]
set monitor [$ns monitor-queue $from $to ""]
set sink [new Agent/Null]
$ns attach-agent $to $sink

set calls {}
foreach class [lrange $argv 2 end] {
    lassign $class count bytes peak on off
    for {set n 0} {$n < $count} {incr n} {
        set udp [new Agent/UDP]
        $udp set packetSize_ $bytes
        $ns attach-agent $from $udp
        $ns connect $udp $sink
        if {$on == 0} {
            set call [new Application/Traffic/CBR]
        } else {
            set call [new Application/Traffic/Exponential]
            $call set burst_time_ $on
            $call set idle_time_ $off
        }
        $call set packetSize_ $bytes
        $call set rate_ $peak
        $call attach-agent $udp
        lappend calls $call [expr {8.0 * $bytes / $peak}]
    }
}

set offered 0.0
set lost 0.0

proc beginRound {left} {
    global ns calls random warmUp watched monitor
    foreach {call period} $calls {
        $ns at [expr {[$ns now] + [$random uniform 0 $period]}] "$call start"
    }
    $ns at [expr {[$ns now] + $warmUp}] "$monitor set barrivals_ 0; $monitor set bdrops_ 0"
    $ns at [expr {[$ns now] + $warmUp + $watched}] "endRound [expr {$left - 1}]"
}

proc endRound {left} {
    global calls monitor offered lost
    set offered [expr {$offered + [$monitor set barrivals_]}]
    set lost [expr {$lost + [$monitor set bdrops_]}]
    foreach {call period} $calls {
        $call stop
    }
    if {$left == 0} {
        puts [expr {$lost / $offered}]
        exit 0
    }
    beginRound $left
}

beginRound $rounds
$ns run
