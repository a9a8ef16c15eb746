version: 1
about: LaQ experiment 3; flows start at random within 10 s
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
  - { type: tcp, flows: 250, start_jitter: 10s }
claims:
  - { says: "LaQ holds its target with scattered starts", figure: Figure 7,
      of: laq, metric: queue_mean, near: 200 }
  - { says: "LaQ settles in about 6 s", figure: Figure 7,
      of: laq, metric: settling_s, near: 6, within: 50% }
  - { says: "REM and PI take over 30 s to settle", figure: Figure 7,
      of: [rem, pi], metric: settling_s, above: 30 }
  - { says: "ARED holds 100 packets, not 200", figure: Figure 7,
      of: ared, metric: queue_mean, near: 100,
      assumes: "ARED runs as in ns-2's byte mode, with an alpha of 0.01 where the paper prints 0" }
  - { says: "ARED settles in about 12 s", figure: Figure 7,
      of: ared, metric: settling_s, near: 12, within: 50%,
      cause: lost_setup,
      note: "The paper gives no rule for settling. Ours needs every later second within 10%, and this queue keeps swinging",
      assumes: "ARED runs as in ns-2's byte mode, with an alpha of 0.01 where the paper prints 0" }
figures:
  - { name: Figure 7, shows: the queue with scattered starts, series: queue }
