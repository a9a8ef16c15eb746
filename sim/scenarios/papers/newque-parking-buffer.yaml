# Link n has the paper's queue n + 1. The links' rate and delay are ours.
# `newque` swaps the two printed step sizes, an inference from the claims; `newque-printed` does not.
# The paper does not name its TCP. The senders' window floor is our assumption: see newque-no-floor.
version: 1
about: NEWQUE's parking lot; buffers of 150 to 400 packets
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
  - { rate: 10Mbps, delay: 20ms, buffer: 300 }
  - { rate: 10Mbps, delay: 20ms, buffer: 300 }
  - { rate: 10Mbps, delay: 20ms, buffer: 300 }
  - { rate: 10Mbps, delay: 20ms, buffer: 300 }
  - { rate: 10Mbps, delay: 20ms, buffer: 300 }
traffic:
  - { type: tcp, name: through, flows: 300, ecn: true, ecn_window_floor: true, access_delay: 1ms, sink_delay: 1ms }
  - { type: tcp, name: cross0, flows: 50, from: 1, to: 2, ecn: true, ecn_window_floor: true, access_delay: 1ms, sink_delay: 1ms }
  - { type: tcp, name: cross1, flows: 50, from: 2, to: 3, ecn: true, ecn_window_floor: true, access_delay: 1ms, sink_delay: 1ms }
  - { type: tcp, name: cross2, flows: 50, from: 3, to: 4, ecn: true, ecn_window_floor: true, access_delay: 1ms, sink_delay: 1ms }
show_links: 2
series_points: 0
sweep:
  - links.buffer: [150, 200, 250, 300, 350, 400]
    aqm.red.min: [30, 40, 50, 60, 70, 80]
    aqm.red.max: [120, 160, 200, 240, 280, 320]
    aqm.pi.target: [75, 100, 125, 150, 175, 200]
claims:
  - { says: "NEWQUE delays least at the middle hop", figure: Figure 12,
      of: newque, metric: links.2.transit_mean_ms, below: [blue, red, pi, rem],
      assumes: "the two printed steps are swapped, and a mark never cuts a sender's window below one packet" }
  - { says: "NEWQUE loses least there", figure: Figure 14,
      of: newque, metric: links.2.loss_pct, below: [blue, red, pi, rem],
      cause: lost_setup,
      note: "Its mean is the least at every size, but not always by more than the seeds differ. The figure with the
        links' rates is lost",
      assumes: "the two printed steps are swapped, and a mark never cuts a sender's window below one packet" }
  - { says: "NEWQUE uses as much of that link as the others", figure: Figure 16,
      of: newque, metric: links.2.util_pct, near: [blue, red, pi, rem],
      assumes: "the two printed steps are swapped, and a mark never cuts a sender's window below one packet" }
figures:
  - { name: Figure 12, shows: queue 3's delay against the buffer, curves: links.2.transit_mean_ms }
  - { name: Figure 14, shows: queue 3's loss against the buffer, curves: links.2.loss_pct }
  - { name: Figure 16, shows: queue 3's utilisation against the buffer, curves: links.2.util_pct }
