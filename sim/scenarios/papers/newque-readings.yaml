# NEWQUE's dumbbell, with the readings that newque-flows does not take.
version: 1
about: NEWQUE with its exact estimate of the rate, and signalling only under overload
paper: NEWQUE
duration: 100s
seeds: 5
aqm:
  - { name: newque, steps: swapped, signal: always }
  - { name: newque_exact, label: exact-rate, steps: swapped, signal: always }
  - { name: newque, label: overloaded, steps: swapped, signal: overloaded }
links:
  - { rate: 10Mbps, delay: 100ms, buffer: 300 }
traffic:
  - { type: tcp, flows: 200, ecn: true, ecn_window_floor: true, access_delay: 1ms, sink_delay: 1ms }
series_points: 0
sweep:
  traffic.flows: [50, 100, 150, 200, 250, 300]
claims:
  - { says: "With equation 4's exact rate, NEWQUE uses over 99% of the link after 150 flows", figure: Figure 8,
      of: exact-rate, metric: util_pct, at: { traffic.flows: [200, 250, 300] }, above: 99,
      cause: lost_setup,
      assumes: "the two printed steps are swapped, and a mark never cuts a sender's window below one packet",
      note: "The core's estimate of the rate is not the cause of the miss" }
  - { says: "Signalling only under overload, NEWQUE uses over 99% of the link after 150 flows", figure: Figure 8,
      of: overloaded, metric: util_pct, at: { traffic.flows: [200, 250, 300] }, above: 99,
      cause: lost_setup,
      assumes: "the two printed steps are swapped, and a mark never cuts a sender's window below one packet" }
  - { says: "Signalling only under overload, NEWQUE loses under 0.5%", figure: Figure 6,
      of: overloaded, metric: loss_pct, below: 0.5,
      cause: not_reproduced,
      assumes: "the two printed steps are swapped, and a mark never cuts a sender's window below one packet" }
figures:
  - { name: Figure 6, shows: other readings of NEWQUE, curves: loss_pct }
  - { name: Figure 8, shows: other readings of NEWQUE, curves: util_pct }
