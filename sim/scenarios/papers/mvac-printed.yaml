# Experiment 1 with our repairs added one by one, at several sampling rates, since the paper gives none.
version: 1
about: MVAC as printed, and what each of our repairs buys
paper: MVAC
duration: 150s
seeds: 5
aqm:
  - { name: mvac_printed, label: printed, target: 100, sample_rate: 160Hz }
  - { name: mvac_printed, label: +residual, target: 100, sample_rate: 160Hz, residual: after }
  - { name: mvac_printed, label: +negative-b, target: 100, sample_rate: 160Hz, residual: after, b: -0.0625 }
  - { name: mvac_printed, label: +clamps, target: 100, sample_rate: 160Hz, residual: after, b: -0.0625, clamp: true }
  - { name: mvac_printed, label: +scale, target: 100, sample_rate: 160Hz, residual: after, b: -0.0625, clamp: true, s: 128 }
  - { name: mvac, target: 100, sample_rate: 160Hz }
links:
  - { rate: 5Mbps, delay: 20ms, buffer: 200 }
traffic:
  - { type: tcp, flows: 200, access_delay: [10ms, 30ms], sink_delay: 1ms }
state_series: true
series_points: 500
sweep:
  aqm.sample_rate: [10Hz, 50Hz, 160Hz, 500Hz]
claims:
  - { says: "As printed, MVAC holds its target under steady load", figure: Figure 3,
      of: printed, metric: queue_mean, near: 100,
      cause: not_reproduced,
      note: "The printed b has the wrong sign, and asks for a probability of 550. Every packet is then dropped, so the
        estimator never sees a queue to learn from" }
figures:
  - { name: Figure 3, shows: "MVAC as printed, and with our repairs added one by one", series: queue,
      at: { aqm.sample_rate: 160Hz } }
  - { name: Figure 3, shows: "the queue's root-mean-square distance from the target, at each sampling rate", table: queue_error }
  - { name: Figure 4, shows: the estimates of MVAC as printed, series: [a, b, c], of: printed, at: { aqm.sample_rate: 160Hz } }
