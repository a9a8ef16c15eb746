# The sampling rate and RED's thresholds are ours.
version: 1
about: The three loads of MVAC experiment 2, each held steady
paper: MVAC
duration: 150s
seeds: 5
aqm:
  - { name: mvac, target: 100, g: 1, eps0: 0.1, sample_rate: 160Hz }
  - { name: red, min: 50, max: 150, rules: ns2 }
links:
  - { rate: 5Mbps, delay: 20ms, buffer: 200 }
traffic:
  - { type: tcp, flows: 200, access_delay: [10ms, 30ms], sink_delay: 1ms }
series_points: 0
sweep:
  traffic.flows: [100, 150, 200]
claims:
  - { says: "RED's queue depends more on the load than MVAC's", figure: Figure 5,
      of: red, metric: queue_mean, range: true, above: mvac,
      assumes: "MVAC has our repairs: b starts negative, the estimates are clamped, the queue is scaled" }
figures:
  - { name: Figure 5, shows: the mean queue at each of its loads, table: queue_mean }
