version: 1
duration: 30s
warmup: 5s
aqm:
  - { name: codel, ecn: true }
  - { name: pie, ecn: true }
  - { name: laq, target: 40, gamma: 0.02 }
links:
  - { rate: 10Mbps, delay: 20ms, buffer: 100 }
traffic:
  - { type: tcp, flows: 10, cc: newreno }
