version: 1
about: RFC 7928 5.3; one unresponsive flow at 120% of the capacity
duration: 120s
warmup: 20s
seeds: 3
aqm: all
links:
  - { rate: 10Mbps, delay: 30ms, buffer: 83 }
traffic:
  - { type: cbr, rate: 12Mbps, size: 1500 }
series_points: 300
