version: 1
about: RFC 7928 5.1.2; short transfers with initial windows of 3 and 10 beside one NewReno flow
duration: 120s
warmup: 20s
seeds: 3
aqm: all
links:
  - { rate: 10Mbps, delay: 30ms, buffer: 83 }
traffic:
  - { type: tcp, name: bulk, cc: newreno, payload: 1460, initial_window: 3, max_window: none }
  - { type: web, name: short, size: 73kB, shape: none, think: 5s, start: 20s,
      cc: newreno, payload: 1460, initial_window: 3, max_window: none }
series_points: 300
sweep:
  traffic.short.initial_window: [3, 10]
