# A query ends with its slowest answer, so one timeout delays all of it.
version: 1
about: 32 servers answer each query at once, beside two bulk DCTCP flows at 100 Gb/s
duration: 100ms
warmup: 10ms
aqm:
  - droptail
  - { name: step, min: 8us }
  - { name: red, min: 4us, max: 120us, weight: 1, max_p: 1, ecn: true }
  - { name: codel, ce_threshold: 8us, target: 50us, interval: 1ms }
  - { name: dualpi2, step: 8us, ramp: 0, target: 50us }
links:
  - { rate: 100Gbps, delay: 4us, buffer: 2MB }
traffic:
  - &hosts
    type: tcp
    name: bulk
    flows: 2
    start_jitter: 1ms
    stack: linux
    cc: dctcp
    access_rate: 100Gbps
    access_delay: 3us
    sink_delay: 3us
    min_rto: 5ms
    initial_rto: 5ms
  - { <<: *hosts, type: web, name: query, flows: 32, incast: true, size: 30kB, shape: none, think: 1ms, start_jitter: 0s }
