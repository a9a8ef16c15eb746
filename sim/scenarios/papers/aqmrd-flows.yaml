# The paper states a pipe of 200 packets; the rate and delay that make it are ours.
# It gives the ends of this sweep and the count; the even steps are ours.
# Its throughput is the bytes sent, so its claims compare offered_mbps. throughput_mbps is what the link delivers.
version: 1
about: AQMRD's throughput from 12 to 100 flows
paper: AQMRD
duration: 100s
seeds: 5
aqm:
  - { name: aqmrd, min: 16, max: 48, max_p: 0.1, weight: 0.002, idle_decay: false }
  - { name: red, min: 16, max: 48, max_p: 0.1, weight: 0.002, rules: ns2 }
  - { name: mred, min: 16, max: 48, max_p: 0.1, weight: 0.002, rules: ns2 }
  - { name: tred, min: 16, max: 48, max_p: 0.1, weight: 0.002, rules: ns2 }
  - { name: ared, min: 16, max: 48, max_p: 0.1, weight: 0.002, rules: ns2 }
  - { name: rem, target: 20, gamma: 0.001, phi: 1.001, alpha: 0.1, sample_rate: 500Hz }
  - { name: pi, target: 50, a: 1.822e-5, b: 1.816e-5, sample_rate: 170Hz }
  - { name: sfq, buckets: 16, limit: 40 }
links:
  - { rate: 20Mbps, delay: 32ms, buffer: 64 }
traffic:
  - { type: tcp, flows: 75, max_window: 200, access_delay: [4ms, 10ms], access_spread: random, sink_delay: 1ms }
series_points: 0
sweep:
  traffic.flows: [12, 25, 37, 50, 62, 75, 87, 100]
claims:
  - { says: "PI sends more than AQMRD under light load", figure: Figure 12,
      of: pi, metric: offered_mbps, at: { traffic.flows: [12, 25, 37, 50] }, above: aqmrd }
  - { says: "AQMRD sends more than PI beyond 54 flows", figure: Figure 12,
      of: aqmrd, metric: offered_mbps, at: { traffic.flows: [62, 75, 87, 100] }, above: pi,
      cause: lost_setup,
      assumes: "the paper's throughput, 'bytes sent', counts the packets that the queue drops",
      note: "The curves cross near 62 flows on our link. What AQMRD sends more than PI is dropped: it never
        delivers more" }
figures:
  - { name: Figure 12, shows: bytes sent and bytes delivered against the load, curves: [offered_mbps, throughput_mbps] }
