# Santhi and Natarajan, "NEWQUE: A New Approach to Active Queue Management for TCP with ECN".
# `newque` swaps the two printed step sizes, an inference from the claims; `newque-printed` does not.
# The paper does not name its TCP. The senders' window floor is our assumption: see newque-no-floor.
version: 1
about: NEWQUE's dumbbell with ECN; 50 to 300 flows
paper: NEWQUE
duration: 100s
seeds: 5
aqm:
  - { name: newque, steps: swapped, signal: always, hold: 100ms, k: 100ms, ecn: true }
  - { name: newque, label: newque-printed, steps: printed, signal: always, hold: 100ms, k: 100ms, ecn: true }
  - { name: blue, up: 0.025, down: 0.0025, hold: 100ms, ecn: true }
  - { name: red, min: 60, max: 240, ecn: true, rules: ns2 }
  - { name: pi, target: 150, a: 1.822e-5, b: 1.816e-5, sample_rate: 170Hz, ecn: true }
  - { name: rem, target: 20, gamma: 0.001, phi: 1.001, alpha: 0.1, sample_rate: 500Hz, ecn: true }
links:
  - { rate: 10Mbps, delay: 100ms, buffer: 300 }
traffic:
  - { type: tcp, flows: 200, ecn: true, ecn_window_floor: true, access_delay: 1ms, sink_delay: 1ms }
series_points: 250
sweep:
  traffic.flows: [50, 100, 150, 200, 250, 300]
claims:
  - { says: "NEWQUE has the shortest queue", figure: Figure 3,
      of: newque, metric: queue_mean, below: [blue, red, pi, rem],
      assumes: "the two printed steps are swapped, and a mark never cuts a sender's window below one packet" }
  - { says: "NEWQUE delays less than BLUE, RED and PI", figure: Figure 4,
      of: newque, metric: transit_mean_ms, below: [blue, red, pi],
      assumes: "the two printed steps are swapped, and a mark never cuts a sender's window below one packet" }
  - { says: "NEWQUE loses under 0.5%", figure: Figure 6,
      of: newque, metric: loss_pct, below: 0.5,
      cause: not_reproduced,
      assumes: "the two printed steps are swapped, and a mark never cuts a sender's window below one packet",
      note: "It misses only at the two heaviest loads, and the paper says 'nearly less than 0.5%'" }
  - { says: "NEWQUE loses least", figure: Figure 6,
      of: newque, metric: loss_pct, below: [blue, red, pi, rem],
      assumes: "the two printed steps are swapped, and a mark never cuts a sender's window below one packet" }
  - { says: "NEWQUE uses less of the link with few flows", figure: Figure 8,
      of: newque, metric: util_pct, at: { traffic.flows: [50, 100] }, below: [blue, red, pi],
      assumes: "the two printed steps are swapped, and a mark never cuts a sender's window below one packet" }
  - { says: "NEWQUE uses over 99% of the link after 150 flows", figure: Figure 8,
      of: newque, metric: util_pct, at: { traffic.flows: [200, 250, 300] }, above: 99,
      cause: lost_setup,
      assumes: "the two printed steps are swapped, and a mark never cuts a sender's window below one packet",
      note: "With steps of 200 to 1 the rate must stay well below capacity, until the senders cannot slow down
        further. The paper's TCP is not stated" }
  - { says: "With the steps as printed, NEWQUE loses under 0.5%", figure: Figure 6,
      of: newque-printed, metric: loss_pct, below: 0.5,
      cause: contradiction,
      note: "An erratum: 0.0001 every 100 ms reaches 0.1 in the whole run, and 200 flows need about 0.4" }
  - { says: "With the steps as printed, NEWQUE has the shortest queue", figure: Figure 3,
      of: newque-printed, metric: queue_mean, below: [blue, red, pi, rem],
      cause: contradiction,
      note: "An erratum: 0.0001 every 100 ms reaches 0.1 in the whole run, and 200 flows need about 0.4" }
  - { says: "REM's queue varies only slightly with the load", figure: Figure 3,
      of: rem, metric: queue_mean, at: { traffic.flows: 300 }, near: rem, reference_at: { traffic.flows: 50 }, within: 50%,
      cause: not_reproduced,
      assumes: "a mark never cuts a sender's window below one packet" }
  - { says: "BLUE's queue varies only slightly with the load", figure: Figure 3,
      of: blue, metric: queue_mean, at: { traffic.flows: 300 }, near: blue, reference_at: { traffic.flows: 50 }, within: 50%,
      cause: not_reproduced,
      assumes: "a mark never cuts a sender's window below one packet" }
  - { says: "PI's queue grows with the load", figure: Figure 3,
      of: pi, metric: queue_mean, at: { traffic.flows: [100, 150, 200, 250, 300] }, above: pi, reference_at: { traffic.flows: 50 },
      assumes: "a mark never cuts a sender's window below one packet" }
figures:
  - { name: Figure 1, shows: the flow chart, omitted: "It is a diagram, not a result" }
  - { name: Figure 2, shows: the dumbbell, omitted: "It is a diagram. The scenario newque-flows is that network" }
  - { name: Figure 3, shows: the mean queue against the load, curves: queue_mean }
  - { name: Figure 4, shows: the delay against the load, curves: transit_mean_ms }
  - { name: Figure 6, shows: the loss against the load, curves: loss_pct }
  - { name: Figure 8, shows: the utilisation against the load, curves: util_pct }
