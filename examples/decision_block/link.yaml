version: 1
about: the link that blue.v is built for, and the parameters that it has built in
duration: 10s
aqm: { name: blue, up: 0.015625, down: 0.00390625, hold: 10ms, ecn: true }
links:
  - { rate: 10Mbps, delay: 10ms, buffer: 50 }
traffic:
  - { type: tcp, name: ecn, flows: 6, ecn: true }
  - { type: tcp, name: plain, flows: 6 }
