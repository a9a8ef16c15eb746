version: 1
about: LaQ experiment 7; round trips of 80 and 160 ms
paper: LaQ
duration: 100s
seeds: 5
aqm: { name: laq, target: 200, gamma: 0.05, w_m: 0.1, m: 10, sample_rate: 170Hz }
links:
  - { rate: 20Mbps, delay: 20ms, buffer: 600 }
traffic:
  - { type: tcp, flows: 250 }
sweep:
  links.delay: [20ms, 60ms]
claims:
  - { says: "LaQ holds its target at both round trips", figure: Figure 15,
      of: laq, metric: queue_mean, near: 200 }
  - { says: "LaQ has settled after 4 s at both", figure: Figure 15,
      of: laq, metric: settling_s, below: 4.5, paper: "4" }
  - { says: "LaQ settles more slowly at 160 ms than at 80 ms", figure: Figure 15,
      of: laq, metric: settling_s, at: { links.delay: 60ms }, above: laq, reference_at: { links.delay: 20ms } }
figures:
  - { name: Figure 15, shows: LaQ's queue at round trips of 80 and 160 ms, series: queue }
