# Eight CUBIC flows share a link of 100 Mb/s.
version: 1
duration: 10s
warmup: 2s
aqm: [droptail, red, codel, fq_codel]
links:
  - { rate: 100Mbps, delay: 10ms, buffer: 400 }
traffic:
  - { type: tcp, stack: linux, cc: cubic, flows: 8 }
