version: 1
duration: 1s
aqm: { name: red, min: 5, max: 15, max_p: 0.1, weight: 0.001 }
links:
  - { rate: 20Mbps, delay: 1ms, buffer: 50 }
traffic:
  - { type: poisson, flows: 2, rate: 12Mbps, size: 500 }
