version: 1
duration: 10s
warmup: 2s
series_points: 0
aqm:
  - { name: red, min: 5, max: 15, max_p: 0.1, weight: 1/512 }
  - droptail
links: { rate: 5Mbps, delay: 5ms, buffer: 30 }
traffic:
  - { type: tcp, flows: 4 }
  - { type: cbr, rate: 1Mbps }
