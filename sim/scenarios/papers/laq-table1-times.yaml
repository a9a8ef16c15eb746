# The runs of laq-table1, with more seeds, for the rest of Table 1.
version: 1
about: LaQ experiment 1; end-to-end delay, jitter and the rivals' settling times
paper: LaQ
duration: 100s
seeds: 5
aqm:
  - { name: laq, target: 200, gamma: 0.05, w_m: 0.1, m: 10, sample_rate: 170Hz }
  - { name: ared, min: 50000B, max: 150000B, max_p: 0.208, alpha: 0.0208, bottom: 0.0208, top: 1,
      beta: 0.9, interval: 500ms, wait: true, rules: ns2, mean_packet: 500 }
  - { name: rem, target: 200, gamma: 0.001, phi: 1.001, alpha: 0.1, sample_rate: 500Hz }
  - { name: pi, target: 200, a: 1.822e-5, b: 1.816e-5, sample_rate: 170Hz }
links:
  - { rate: 20Mbps, delay: 20ms, buffer: 600 }
traffic:
  - { type: tcp, flows: 250 }
series_points: 0
claims:
  - { says: "LaQ's end-to-end delay is as printed", figure: Table 1,
      of: laq, metric: groups.tcp.both_ways_ms, near: 82.711,
      assumes: "the row is in seconds, and is the mean one-way delay of data and ACKs together" }
  - { says: "ARED's end-to-end delay is as printed", figure: Table 1,
      of: ared, metric: groups.tcp.both_ways_ms, near: 61.119,
      assumes: "the row is in seconds, and is the mean one-way delay of data and ACKs together. ARED runs as in
        ns-2's byte mode" }
  - { says: "REM's end-to-end delay is as printed", figure: Table 1,
      of: rem, metric: groups.tcp.both_ways_ms, near: 87.979,
      assumes: "the row is in seconds, and is the mean one-way delay of data and ACKs together" }
  - { says: "PI's end-to-end delay is as printed", figure: Table 1,
      of: pi, metric: groups.tcp.both_ways_ms, near: 113.763,
      assumes: "the row is in seconds, and is the mean one-way delay of data and ACKs together" }
  - { says: "LaQ's jitter is as printed", figure: Table 1,
      of: laq, metric: groups.tcp.jitter_ms, near: 0.222,
      cause: lost_setup,
      note: "The paper does not define its jitter. Ours is the change in delay between a flow's successive packets.
        Between the link's successive packets it is 0.18 ms" }
  - { says: "LaQ has less jitter than REM and PI", figure: Table 1,
      of: laq, metric: groups.tcp.jitter_ms, below: [rem, pi], paper: "0.222 against 0.940, 0.866" }
  - { says: "ARED has the least jitter", figure: Table 1,
      of: ared, metric: groups.tcp.jitter_ms, below: [laq, rem, pi], paper: "0.166 against 0.222, 0.940, 0.866",
      cause: lost_setup,
      note: "The paper does not define its jitter" }
  - { says: "REM settles in about 26 s", figure: Figure 5,
      of: rem, metric: settling_s, near: 25.6, within: 50%,
      cause: lost_setup,
      note: "The paper gives no rule for settling. Ours needs every later second within 10%, and this queue keeps swinging" }
  - { says: "PI settles in about 90 s", figure: Figure 5,
      of: pi, metric: settling_s, near: 90.1, within: 50%,
      cause: lost_setup,
      note: "The paper gives no rule for settling. Ours needs every later second within 10%, and this queue keeps swinging" }
