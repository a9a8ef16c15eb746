version: 1
about: 2 to 64 bulk DCTCP flows at 100 Gb/s, where the queue should stay near the marking threshold
duration: 60ms
warmup: 20ms
aqm:
  - droptail
  - { name: step, min: 8us }
  - { name: red, min: 4us, max: 120us, weight: 1, max_p: 1, ecn: true }
  - { name: codel, ce_threshold: 8us, target: 50us, interval: 1ms }
  - { name: dualpi2, step: 8us, ramp: 0, target: 50us }
links:
  - { rate: 100Gbps, delay: 4us, buffer: 2MB }
traffic:
  - type: tcp
    start_jitter: 1ms
    stack: linux
    cc: dctcp
    access_rate: 100Gbps
    access_delay: 3us
    sink_delay: 3us
    min_rto: 5ms
    initial_rto: 5ms
sweep:
  traffic.0.flows: [2, 8, 64]
