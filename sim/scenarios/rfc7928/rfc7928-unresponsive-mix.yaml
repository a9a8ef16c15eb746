version: 1
about: RFC 7928 5.3; one NewReno flow beside an unresponsive one at 70% of the capacity
duration: 120s
warmup: 20s
seeds: 3
aqm: all
links:
  - { rate: 10Mbps, delay: 30ms, buffer: 83 }
traffic:
  - { type: tcp, name: bulk, cc: newreno, payload: 1460, initial_window: 3, max_window: none }
  - { type: cbr, rate: 7Mbps, size: 1500 }
series_points: 300
