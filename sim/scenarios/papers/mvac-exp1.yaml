# Shakiba Herfeh and Haeri, "Active Queue Management in TCP Networks Based on Minimum Variance
# Adaptive Control". The sampling rate is ours.
version: 1
about: MVAC experiment 1; 200 steady flows
paper: MVAC
duration: 150s
seeds: 5
aqm:
  - { name: mvac, target: 100, g: 1, eps0: 0.1, sample_rate: 160Hz }
links:
  - { rate: 5Mbps, delay: 20ms, buffer: 200 }
traffic:
  - { type: tcp, flows: 200, access_delay: [10ms, 30ms], sink_delay: 1ms }
state_series: true
claims:
  - { says: "MVAC holds its target under steady load", figure: Figure 3,
      of: mvac, metric: queue_mean, near: 100,
      assumes: "MVAC has our repairs: b starts negative, the estimates are clamped, the queue is scaled" }
  - { says: "MVAC keeps the link full", figure: Figure 3,
      of: mvac, metric: util_pct, near: 100,
      assumes: "MVAC has our repairs: b starts negative, the estimates are clamped, the queue is scaled" }
figures:
  - { name: Figure 1, shows: the controller's architecture, omitted: "It is a diagram, not a result" }
  - { name: Figure 2, shows: the network, omitted: "It is a diagram. The scenario mvac-exp1 is that network" }
  - { name: Figure 3, shows: the queue under MVAC with our repairs, series: queue }
  - { name: Figure 4, shows: the estimates of MVAC with our repairs, series: [a, b, c] }
