version: 1
about: four DCTCP flows share 1 Gb/s
duration: 50ms
warmup: 10ms
links:
  - { rate: 1Gbps, delay: 20us }
traffic:
  - { type: tcp, cc: dctcp, flows: 4, max_window: none, start_jitter: 1ms, access_delay: 20us, sink_delay: 20us }
