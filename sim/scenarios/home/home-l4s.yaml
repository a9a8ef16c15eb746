# No kernel with Prague has been run as an oracle. These claims are what RFC 9332 designs for.
version: 1
about: Prague and CUBIC share a line under DualPI2
duration: 60s
warmup: 20s
aqm: dualpi2
links:
  - { rate: 40Mbps, delay: 10ms, buffer: 250ms }
traffic:
  - { type: tcp, name: prague, cc: prague, access_delay: 0s, sink_delay: 0s }
  - { type: tcp, name: cubic, stack: linux, ecn: true, access_delay: 0s, sink_delay: 0s }
sweep:
  links.0.delay: [2500us, 10ms, 20ms]
claims:
  - { says: Prague waits under 2 ms, of: dualpi2, metric: groups.prague.delay_mean_ms, below: 2, required: true }
  # For two flows, Jain's index is 0.9 when one has twice the rate of the other.
  - { says: their rates are within a factor of two, of: dualpi2, metric: fairness, above: 0.9, required: true }
