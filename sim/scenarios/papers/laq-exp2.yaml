version: 1
about: LaQ experiment 2; 100 more flows from 50 s to 70 s
paper: LaQ
duration: 100s
seeds: 5
aqm:
  - { name: laq, target: 200, gamma: 0.05, w_m: 0.1, m: 10, sample_rate: 170Hz }
  - { name: ared, min: 50000B, max: 150000B, max_p: 0.208, alpha: 0.0208, bottom: 0.0208, top: 1,
      beta: 0.9, interval: 500ms, wait: true, rules: ns2, mean_packet: 500 }
  - { name: rem, target: 200, gamma: 0.001, phi: 1.001, alpha: 0.1, sample_rate: 500Hz }
  - { name: pi, target: 200, a: 1.822e-5, b: 1.816e-5, sample_rate: 170Hz }
links:
  - { rate: 20Mbps, delay: 20ms, buffer: 600 }
traffic:
  - { type: tcp, name: steady, flows: 250 }
  - { type: tcp, name: extra, flows: 100, start: 50s, stop: 70s }
claims:
  - { says: "LaQ holds its target through the steps", figure: Figure 6,
      of: laq, metric: queue_mean, near: 200 }
  - { says: "The queue swings more under REM and PI than under LaQ and ARED", figure: Figure 6,
      of: [laq, ared], metric: queue_std, below: [rem, pi] }
figures:
  - { name: Figure 6, shows: the queue as 100 flows join and leave, series: queue }
