version: 1
about: LaQ experiment 9, second part; round trips of 80, 120 and 160 ms together
paper: LaQ
duration: 100s
seeds: 5
aqm: { name: laq, target: 200, gamma: 0.05, w_m: 0.1, m: 10, sample_rate: 170Hz }
links:
  - { rate: 20Mbps, delay: 20ms, buffer: 600 }
traffic:
  - { type: tcp, name: rtt80, flows: 100, access_delay: 10ms }
  - { type: tcp, name: rtt120, flows: 100, access_delay: 30ms }
  - { type: tcp, name: rtt160, flows: 100, access_delay: 50ms }
claims:
  - { says: "LaQ holds its target with mixed round trips", figure: Figure 17,
      of: laq, metric: queue_mean, near: 200 }
figures:
  - { name: Figure 17, shows: (b) LaQ's queue with three round trips, series: queue }
