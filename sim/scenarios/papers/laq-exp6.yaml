version: 1
about: LaQ experiment 6; links of 2 and 50 Mb/s
paper: LaQ
duration: 100s
seeds: 5
aqm: { name: laq, target: 200, gamma: 0.05, w_m: 0.1, m: 10, sample_rate: 170Hz }
links:
  - { rate: 20Mbps, delay: 20ms, buffer: 600 }
traffic:
  - { type: tcp, flows: 250 }
sweep:
  links.rate: [2Mbps, 50Mbps]
claims:
  - { says: "LaQ holds its target at both capacities", figure: Figure 14,
      of: laq, metric: queue_mean, near: 200 }
figures:
  - { name: Figure 14, shows: LaQ's queue at two capacities, series: queue }
