version: 1
about: RFC 7928 8.2.6; the capacity alternates between 10 and 100 Mb/s, every 20 s or 100 ms
duration: 100s
warmup: 20s
seeds: 3
aqm: all
links:
  - { rate: 10Mbps, delay: 30ms, buffer: 83, rate_changes: [{ at: 20s, rate: 100Mbps }], rate_period: 40s }
traffic:
  - { type: tcp, flows: 13, cc: newreno, payload: 1460, initial_window: 3, max_window: none }
series_points: 300
sweep:
  - { links.0.rate_changes.0.at: [20s, 100ms], links.0.rate_period: [40s, 200ms] }
