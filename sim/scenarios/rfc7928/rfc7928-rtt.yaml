# A round trip is twice the sum of the access, link and sink delays.
version: 1
about: RFC 7928 6; a flow with a round trip of 100 ms beside one with 5 to 560 ms
duration: 120s
warmup: 20s
seeds: 3
aqm: all
links:
  - { rate: 10Mbps, delay: 1ms, buffer: 83 }
traffic:
  - { type: tcp, name: fixed, access_delay: 48ms, sink_delay: 1ms,
      cc: newreno, payload: 1460, initial_window: 3, max_window: none }
  - { type: tcp, name: varied, sink_delay: 1ms, cc: newreno, payload: 1460, initial_window: 3, max_window: none }
series_points: 300
sweep:
  traffic.varied.access_delay: [0.5ms, 48ms, 278ms]
