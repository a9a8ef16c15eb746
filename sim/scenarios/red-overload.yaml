version: 1
about: RED under a 20% overload; half the flows can be marked, the others are dropped
duration: 20s
warmup: 2s
aqm: { name: red, min: 20, max: 60, max_p: 0.2, ecn: true }
links:
  - { rate: 10Mbps, delay: 5ms, buffer: 100 }
traffic:
  - { type: poisson, name: ecn, flows: 4, rate: 1.5Mbps, size: 1000, ecn: true }
  - { type: poisson, name: plain, flows: 4, rate: 1.5Mbps, size: 1000 }
