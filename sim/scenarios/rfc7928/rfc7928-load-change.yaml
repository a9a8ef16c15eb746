# The pipe and the buffer hold S = 166 packets; the levels are 0.036, 0.081 and 0.114 times S flows.
version: 1
about: RFC 7928 8.2.5; mild, medium and heavy congestion in turn, 20 s each
duration: 140s
warmup: 20s
seeds: 3
aqm: all
links:
  - { rate: 10Mbps, delay: 30ms, buffer: 83 }
traffic:
  - { type: tcp, name: mild, flows: 6, cc: newreno, payload: 1460, initial_window: 3, max_window: none }
  - { type: tcp, name: medium, flows: 7, start: 40s, stop: 80s, restarts: [{ start: 100s }],
      cc: newreno, payload: 1460, initial_window: 3, max_window: none }
  - { type: tcp, name: heavy, flows: 6, start: 60s, stop: 80s, restarts: [{ start: 120s }],
      cc: newreno, payload: 1460, initial_window: 3, max_window: none }
series_points: 300
