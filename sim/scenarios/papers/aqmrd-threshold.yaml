# The paper states a pipe of 200 packets; the rate and delay that make it are ours.
# It gives no load for this sweep; 75 flows is that of its buffer sweep.
# Its throughput is the bytes sent, so its claims compare offered_mbps. throughput_mbps is what the link delivers.
version: 1
about: AQMRD's throughput as the upper threshold goes from 18 to 48
paper: AQMRD
duration: 100s
seeds: 5
aqm:
  - { name: aqmrd, min: 16, max: 48, max_p: 0.1, weight: 0.002, idle_decay: false }
  - { name: red, min: 16, max: 48, max_p: 0.1, weight: 0.002, rules: ns2 }
  - { name: mred, min: 16, max: 48, max_p: 0.1, weight: 0.002, rules: ns2 }
  - { name: tred, min: 16, max: 48, max_p: 0.1, weight: 0.002, rules: ns2 }
links:
  - { rate: 20Mbps, delay: 32ms, buffer: 64 }
traffic:
  - { type: tcp, flows: 75, max_window: 200, access_delay: [4ms, 10ms], access_spread: random, sink_delay: 1ms }
series_points: 50
sweep:
  - { aqm.max: [18, 24, 30, 36, 42, 48], aqm.min: [6, 8, 10, 12, 14, 16] }
claims:
  - { says: "AQMRD sends more than RED, MRED and TRED at every threshold", figure: Figure 16,
      of: aqmrd, metric: offered_mbps, above: [red, mred, tred] }
  - { says: "AQMRD uses 12% to 16% more of the link than TRED", figure: Figure 13,
      of: aqmrd, metric: offered_mbps, at: { aqm.max: [18, 30, 48] }, above: tred, by: 12%,
      cause: not_reproduced,
      assumes: "the paper's throughput, 'bytes sent', counts the packets that the queue drops",
      note: "Its lead is smaller by either measure" }
figures:
  - { name: Figure 13, shows: the delivered throughput with max at 48, series: throughput_mbps,
      of: [aqmrd, tred], at: { aqm.max: 48 }, together: algorithms }
  - { name: Figure 14, shows: the delivered throughput with max at 30, series: throughput_mbps,
      of: [aqmrd, tred], at: { aqm.max: 30 }, together: algorithms }
  - { name: Figure 15, shows: the delivered throughput with max at 18, series: throughput_mbps,
      of: [aqmrd, tred], at: { aqm.max: 18 }, together: algorithms }
  - { name: Figure 16, shows: bytes sent and bytes delivered against max, curves: [offered_mbps, throughput_mbps] }
