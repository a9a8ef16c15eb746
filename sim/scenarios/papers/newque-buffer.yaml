# `newque` swaps the two printed step sizes, an inference from the claims; `newque-printed` does not.
# The paper does not name its TCP. The senders' window floor is our assumption: see newque-no-floor.
version: 1
about: NEWQUE's dumbbell with ECN; buffers of 150 to 400 packets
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
series_points: 0
sweep:
  - links.buffer: [150, 200, 250, 300, 350, 400]
    aqm.red.min: [30, 40, 50, 60, 70, 80]
    aqm.red.max: [120, 160, 200, 240, 280, 320]
    aqm.pi.target: [75, 100, 125, 150, 175, 200]
claims:
  - { says: "NEWQUE delays least at every buffer size", figure: Figure 5,
      of: newque, metric: transit_mean_ms, below: [blue, red, pi, rem],
      assumes: "the two printed steps are swapped, and a mark never cuts a sender's window below one packet" }
  - { says: "NEWQUE loses least at every buffer size", figure: Figure 7,
      of: newque, metric: loss_pct, below: [blue, red, pi, rem],
      assumes: "the two printed steps are swapped, and a mark never cuts a sender's window below one packet" }
  - { says: "NEWQUE uses over 99% of the link at every buffer size", figure: Figure 9,
      of: newque, metric: util_pct, above: 99,
      cause: lost_setup,
      assumes: "the two printed steps are swapped, and a mark never cuts a sender's window below one packet",
      note: "With steps of 200 to 1 the rate must stay well below capacity, until the senders cannot slow down
        further. The paper's TCP is not stated" }
figures:
  - { name: Figure 5, shows: the delay against the buffer, curves: transit_mean_ms }
  - { name: Figure 7, shows: the loss against the buffer, curves: loss_pct }
  - { name: Figure 9, shows: the utilisation against the buffer, curves: util_pct }
