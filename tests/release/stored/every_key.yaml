version: 1
about: every key of a network scenario
duration: 2s
warmup: 500ms
seed: 3
seeds: 1
series_points: 3
show_links: [0, 1]
aqm:
  - { name: red, label: early, min: 5, max: 15, max_p: 10%, ecn: true }
  - droptail
links:
  - { rate: 4Mbps, delay: 2ms, buffer: 40, rate_changes: [{ at: 500ms, rate: 3Mbit/s }], rate_period: 1s }
  - { rate: 1MB/s, delay: 1ms, buffer: 50 }
traffic:
  - { type: tcp, name: bulk, flows: 2, from: 0, to: 2, start: 0s, start_step: 10ms, start_jitter: 5ms,
      stop: 1s, restarts: [{ start: 1200ms, stop: 2s }], access_delay: [1ms, 3ms], sink_delay: 1ms,
      cc: newreno, ecn: true, max_window: none, initial_window: 4, payload: 1200, min_rto: 100ms,
      tick: 1ms, limited_transmit: false, delayed_ack: 40ms, access_rate: 50Mbps }
  - { type: tcp, name: cubic, cc: cubic }
  - { type: tcp, name: dctcp, cc: dctcp }
  - { type: web, cc: reno, size: 5kB, shape: none, think: 50ms }
  - { type: cbr, rate: 100kbps, size: imix, ecn: ect1 }
  - { type: poisson, rate: 100kbps, size: { 64: 3, 1500: 1 }, ecn: ce }
  - { type: onoff, rate: 200kbps, size: 500, on: 50ms, off: 100ms, shape: 1.8 }
  - { type: trace, file: packets.csv, loops: 2, speedup: 2 }
sweep:
  links.0.buffer: [40, 60]
claims:
  - { says: RED waits less, of: early, metric: delay_mean_ms, below: droptail, by: 5% }
  - { says: the link is busy, of: [early, droptail], metric: links.0.util_pct, above: 50, required: true,
      at: { links.0.buffer: [60] }, paper: over half }
  - { says: nearly full, of: droptail, metric: util_pct, near: 100, within: 20% }
