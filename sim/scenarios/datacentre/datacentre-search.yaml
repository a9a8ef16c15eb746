# Most transfers are small, and most bytes are in the large ones. A short queue is what lets the small
# ones finish in a few round trips of 20 us.
version: 1
about: DCTCP transfers of 10 kB to 10 MB at 60% of 100 Gb/s, with their slowdown by size
duration: 200ms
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
  - type: web
    name: search
    load: 60%
    size: { 10kB: 30, 30kB: 20, 100kB: 20, 300kB: 10, 1MB: 10, 3MB: 7, 10MB: 3 }
    stack: linux
    cc: dctcp
    access_rate: 100Gbps
    access_delay: 3us
    sink_delay: 3us
    min_rto: 5ms
    initial_rto: 5ms
