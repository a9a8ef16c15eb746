version: 1
about: LaQ experiment 9, first part; 100 more flows start at random within 50 s
paper: LaQ
duration: 100s
seeds: 5
aqm: { name: laq, target: 200, gamma: 0.05, w_m: 0.1, m: 10, sample_rate: 170Hz }
links:
  - { rate: 20Mbps, delay: 20ms, buffer: 600 }
traffic:
  - { type: tcp, name: early, flows: 250 }
  - { type: tcp, name: late, flows: 100, start_jitter: 50s }
claims:
  - { says: "LaQ holds its target as flows join", figure: Figure 17,
      of: laq, metric: queue_mean, near: 200 }
figures:
  - { name: Figure 17, shows: (a) LaQ's queue as flows join at random, series: queue }
