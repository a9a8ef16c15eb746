version: 1
about: heavy-tailed bursts of IMIX packets into a buffer that counts bytes
duration: 10s
aqm: [droptail, red, gred]
links:
  - { rate: 20Mbps, delay: 1ms, buffer: 128KiB }
traffic:
  - { type: onoff, flows: 12, rate: 5Mbps, on: 50ms, off: 120ms, shape: 1.5, size: imix, start_jitter: 100ms }
