# newque-flows without our assumption. A mark at a window of 1 makes these senders wait for their timer.
version: 1
about: NEWQUE's dumbbell with ns-2's own senders, which have no window floor
paper: NEWQUE
duration: 100s
seeds: 5
aqm:
  - { name: newque, steps: swapped, signal: always, hold: 100ms, k: 100ms, ecn: true }
  - { name: blue, up: 0.025, down: 0.0025, hold: 100ms, ecn: true }
  - { name: red, min: 60, max: 240, ecn: true, rules: ns2 }
  - { name: pi, target: 150, a: 1.822e-5, b: 1.816e-5, sample_rate: 170Hz, ecn: true }
  - { name: rem, target: 20, gamma: 0.001, phi: 1.001, alpha: 0.1, sample_rate: 500Hz, ecn: true }
links:
  - { rate: 10Mbps, delay: 100ms, buffer: 300 }
traffic:
  - { type: tcp, flows: 200, ecn: true, access_delay: 1ms, sink_delay: 1ms }
series_points: 0
sweep:
  traffic.flows: [50, 100, 150, 200, 250, 300]
claims:
  - { says: "Without the floor, NEWQUE has the shortest queue", figure: Figure 3,
      of: newque, metric: queue_mean, below: [blue, red, pi, rem],
      assumes: "the two printed steps are swapped" }
  - { says: "Without the floor, NEWQUE loses least", figure: Figure 6,
      of: newque, metric: loss_pct, below: [blue, red, pi, rem],
      cause: lost_setup,
      assumes: "the two printed steps are swapped",
      note: "The paper's TCP is not stated" }
  - { says: "Without the floor, NEWQUE uses over 99% of the link after 150 flows", figure: Figure 8,
      of: newque, metric: util_pct, at: { traffic.flows: [200, 250, 300] }, above: 99,
      cause: lost_setup,
      assumes: "the two printed steps are swapped",
      note: "With steps of 200 to 1 the rate must stay well below capacity, until the senders cannot slow down
        further. The paper's TCP is not stated" }
figures:
  - { name: Figure 3, shows: the same without the window floor, curves: queue_mean }
  - { name: Figure 6, shows: the same without the window floor, curves: loss_pct }
  - { name: Figure 8, shows: the same without the window floor, curves: util_pct }
