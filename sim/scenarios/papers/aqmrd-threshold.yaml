# The paper states a pipe of 200 packets; the rate and delay that make it are ours.
# It gives no load for this sweep; 75 flows is that of its buffer sweep.
# Its throughput is the bytes sent, so its claims compare arrivals, which are all of one size.
# throughput_mbps is what the link delivers.
version: 1
about: AQMRD's throughput as the upper threshold goes from 18 to 48
duration: 100s
seeds: 5
aqm:
  - { name: aqmrd, min: 16, max: 48, max_p: 0.1, weight: 0.002 }
  - { name: red, min: 16, max: 48, max_p: 0.1, weight: 0.002, rules: ns2 }
  - { name: mred, min: 16, max: 48, max_p: 0.1, weight: 0.002, rules: ns2 }
  - { name: tred, min: 16, max: 48, max_p: 0.1, weight: 0.002, rules: ns2 }
links:
  - { rate: 20Mbps, delay: 32ms, buffer: 64 }
traffic:
  - { type: tcp, flows: 75, max_window: 200, access_delay: [4ms, 10ms], sink_delay: 1ms }
series_points: 0
sweep:
  - { aqm.max: [18, 24, 30, 36, 42, 48], aqm.min: [6, 8, 10, 12, 14, 16] }
claims:
  - { says: "AQMRD delivers more than RED, MRED and TRED at every threshold",
      of: aqmrd, metric: arrivals, above: [red, mred, tred] }
  - { says: "AQMRD uses 12% to 16% more of the link than TRED",
      of: aqmrd, metric: arrivals, at: { aqm.max: [18, 30, 48] }, above: tred, by: 12%,
      cause: not_reproduced,
      assumes: "the paper's throughput, 'bytes sent', counts the packets that the queue drops",
      note: "Its lead is smaller by either measure" }
