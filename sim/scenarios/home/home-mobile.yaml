# To use a measured link, give its Mahimahi file as `trace` in place of the rates.
version: 1
about: CUBIC and a call on a radio link that fades, and fails for half a second
duration: 60s
warmup: 10s
aqm: [droptail, sfq, codel, fq_codel, pie, dualpi2]
links:
  - rate: 30Mbps
    delay: 20ms
    buffer: 1000
    rate_period: 10s
    rate_changes:
      - { at: 3s, rate: 12Mbps }
      - { at: 5s, rate: 4Mbps }
      - { at: 6s, rate: 0bps }
      - { at: 6500ms, rate: 20Mbps }
traffic:
  - { type: tcp, name: download, stack: linux, flows: 2, access_delay: 5ms, sink_delay: 0s }
  - { type: cbr, name: call, rate: 500kbps, size: 600 }
