# The pipe and the buffer hold S = 166 packets; the levels are 0.036, 0.081 and 0.114 times S flows.
version: 1
about: RFC 7928 8.2.2 to 8.2.4; mild, medium and heavy congestion
duration: 120s
warmup: 20s
seeds: 3
aqm: all
links:
  - { rate: 10Mbps, delay: 30ms, buffer: 83 }
traffic:
  - { type: tcp, flows: 6, cc: newreno, payload: 1460, initial_window: 3, max_window: none }
series_points: 300
sweep:
  traffic.flows: [6, 13, 19]
