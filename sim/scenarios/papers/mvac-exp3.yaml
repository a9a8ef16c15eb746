# The sampling rate and PI's gains are ours.
version: 1
about: MVAC experiment 3; ten unresponsive flows join at 100 s
paper: MVAC
duration: 150s
seeds: 5
aqm:
  - { name: mvac, target: 100, g: 1, eps0: 0.1, sample_rate: 160Hz }
  - { name: pi, target: 100, a: 1.822e-5, b: 1.816e-5, sample_rate: 170Hz }
links:
  - { rate: 5Mbps, delay: 20ms, buffer: 200 }
traffic:
  - { type: tcp, flows: 200, access_delay: [10ms, 30ms], sink_delay: 1ms }
  - { type: cbr, flows: 10, rate: 0.1Mbps, size: 1000, start: 100s, start_jitter: 100ms }
claims:
  - { says: "MVAC holds its target beside unresponsive flows", figure: Figure 6,
      of: mvac, metric: queue_mean, near: 100,
      assumes: "MVAC has our repairs: b starts negative, the estimates are clamped, the queue is scaled" }
  - { says: "MVAC stays closer to the target than PI", figure: Figure 6,
      of: mvac, metric: queue_error, below: pi,
      assumes: "MVAC has our repairs: b starts negative, the estimates are clamped, the queue is scaled" }
figures:
  - { name: Figure 6, shows: the queue as unresponsive flows join, series: queue }
