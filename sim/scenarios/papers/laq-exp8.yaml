version: 1
about: LaQ experiment 8; targets of 100 and 300 packets
paper: LaQ
duration: 100s
seeds: 5
aqm: { name: laq, target: 200, gamma: 0.05, w_m: 0.1, m: 10, sample_rate: 170Hz }
links:
  - { rate: 20Mbps, delay: 20ms, buffer: 600 }
traffic:
  - { type: tcp, flows: 250 }
sweep:
  aqm.laq.target: [100, 300]
claims:
  - { says: "LaQ holds either target", figure: Figure 16,
      of: laq, metric: queue_mean, at: { aqm.laq.target: [100, 300] }, near: [100, 300] }
figures:
  - { name: Figure 16, shows: LaQ's queue at two targets, series: queue }
