# Shakiba Herfeh and Haeri, "Active Queue Management in TCP Networks Based on Minimum Variance
# Adaptive Control". The sampling rate is ours.
version: 1
about: MVAC experiment 1; 200 steady flows
duration: 150s
seeds: 5
aqm:
  - { name: mvac, target: 100, g: 1, eps0: 0.1, sample_rate: 160Hz }
links:
  - { rate: 5Mbps, delay: 20ms, buffer: 200 }
traffic:
  - { type: tcp, flows: 200, access_delay: [10ms, 30ms], sink_delay: 1ms }
claims:
  - { says: "MVAC holds its target under steady load",
      of: mvac, metric: queue_mean, near: 100,
      assumes: "MVAC has our repairs: b starts negative, the estimates are clamped, the queue is scaled" }
