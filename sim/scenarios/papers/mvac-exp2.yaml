# The sampling rate, PI's gains and RED's thresholds are ours.
version: 1
about: MVAC experiment 2; 100 of 200 flows stop at 50 s, and 50 return at 100 s
paper: MVAC
duration: 150s
seeds: 5
aqm:
  - { name: mvac, target: 100, g: 1, eps0: 0.1, sample_rate: 160Hz }
  - { name: pi, target: 100, a: 1.822e-5, b: 1.816e-5, sample_rate: 170Hz }
  - { name: red, min: 50, max: 150, rules: ns2 }
links:
  - { rate: 5Mbps, delay: 20ms, buffer: 200 }
traffic:
  - { type: tcp, name: steady, flows: 100, access_delay: [10ms, 30ms], sink_delay: 1ms }
  - { type: tcp, name: leaving, flows: 50, stop: 50s, access_delay: [10ms, 30ms], sink_delay: 1ms }
  - { type: tcp, name: returning, flows: 50, stop: 50s, restarts: [{ start: 100s }],
      access_delay: [10ms, 30ms], sink_delay: 1ms }
claims:
  - { says: "MVAC holds its target through the load changes", figure: Figure 5,
      of: mvac, metric: queue_mean, near: 100,
      assumes: "MVAC has our repairs: b starts negative, the estimates are clamped, the queue is scaled" }
  - { says: "The queue varies less under MVAC than under PI and RED", figure: Figure 5,
      of: mvac, metric: queue_std, below: [pi, red],
      assumes: "MVAC has our repairs: b starts negative, the estimates are clamped, the queue is scaled" }
  - { says: "MVAC has less jitter than PI and RED", figure: Figure 5,
      of: mvac, metric: groups.steady.jitter_ms, below: [pi, red],
      assumes: "MVAC has our repairs: b starts negative, the estimates are clamped, the queue is scaled" }
figures:
  - { name: Figure 5, shows: the queue as flows leave and return, series: queue }
