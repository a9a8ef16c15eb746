version: 1
about: RFC 7928 7, case III; web and video bursts over constant-rate traffic
duration: 120s
warmup: 20s
seeds: 3
aqm: all
links:
  - { rate: 10Mbps, delay: 30ms, buffer: 83 }
traffic:
  - { type: web, flows: 6, size: 20kB, think: 500ms,
      cc: newreno, payload: 1460, initial_window: 10, max_window: none }
  - { type: cbr, rate: 4Mbps, size: 1500 }
  - { type: onoff, name: video, rate: 20Mbps, on: 4ms, off: 36ms, shape: 3, size: 1500 }
series_points: 300
