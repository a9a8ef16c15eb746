version: 1
about: LaQ experiment 5; 150 to 1000 flows
paper: LaQ
duration: 100s
seeds: 5
aqm: { name: laq, target: 200, gamma: 0.05, w_m: 0.1, m: 10, sample_rate: 170Hz }
links:
  - { rate: 20Mbps, delay: 20ms, buffer: 600 }
traffic:
  - { type: tcp, flows: 250 }
sweep:
  traffic.flows: [150, 250, 500, 1000]
claims:
  - { says: "LaQ holds its target from light to heavy load", figure: Figure 13,
      of: laq, metric: queue_mean, near: 200 }
figures:
  - { name: Figure 13, shows: LaQ's queue at four loads, series: queue }
