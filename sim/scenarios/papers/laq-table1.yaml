# Bisoy, Pattnaik and Mallick, "LaQ: A stable loss and queue based active queue management
# algorithm for congestion control". It prints ARED's alpha as 0.0 and gives REM "defaults";
# alpha 0.01 and REM's target of 200 are ours. ARED is as in ns-2's default byte mode: its thresholds
# count 500-byte packets, and its probabilities are scaled by 1040/500.
version: 1
about: LaQ experiment 1, the paper's Table 1; 250 Reno flows under LaQ, ARED, REM and PI
paper: LaQ
duration: 100s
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
claims:
  - { says: "LaQ's mean queue is as printed", figure: Table 1,
      of: laq, metric: queue_mean, near: 203.5 }
  - { says: "ARED's mean queue is as printed", figure: Table 1,
      of: ared, metric: queue_mean, near: 107.0,
      cause: contradiction,
      assumes: "ARED runs as in ns-2's byte mode, with an alpha of 0.01 where the paper prints 0",
      note: "Its printed delay implies a queue of 100, which is also what its experiment 3 and ns-2 give" }
  - { says: "REM's mean queue is as printed", figure: Table 1,
      of: rem, metric: queue_mean, near: 229.2 }
  - { says: "PI's mean queue is as printed", figure: Table 1,
      of: pi, metric: queue_mean, near: 352.1 }
  - { says: "LaQ's loss is as printed", figure: Table 1,
      of: laq, metric: loss_pct, near: 16.53, within: 10% }
  - { says: "ARED's loss is as printed", figure: Table 1,
      of: ared, metric: loss_pct, near: 18.04, within: 10%,
      assumes: "ARED runs as in ns-2's byte mode, with an alpha of 0.01 where the paper prints 0" }
  - { says: "REM's loss is as printed", figure: Table 1,
      of: rem, metric: loss_pct, near: 15.63, within: 10% }
  - { says: "PI's loss is as printed", figure: Table 1,
      of: pi, metric: loss_pct, near: 12.61, within: 10% }
  - { says: "All four deliver the printed throughput", figure: Table 1,
      of: [laq, ared, rem, pi], metric: throughput_mbps, near: 19.98, paper: "19.21 without headers" }
  - { says: "LaQ settles in about 2 s", figure: Figure 5,
      of: laq, metric: settling_s, near: 2, within: 50% }
  - { says: "LaQ settles first", figure: Figure 5,
      of: laq, metric: settling_s, below: [ared, rem, pi], paper: "2.0 against never, 25.6, 90.1" }
  - { says: "LaQ delays less than REM and PI", figure: Table 1,
      of: laq, metric: delay_mean_ms, below: [rem, pi] }
  - { says: "LaQ loses least, as the conclusion says", figure: Table 1,
      of: laq, metric: loss_pct, below: [ared, rem, pi], paper: "16.53 against 18.04, 15.63, 12.61",
      cause: contradiction,
      note: "Table 1 has REM and PI losing less" }
figures:
  - { name: Figure 1, shows: the pseudo-code, omitted: "It is no result. The model `laq_printed` follows it to the letter" }
  - { name: Figure 2, shows: the fluid model's network, omitted: "It is a diagram, not a result" }
  - { name: Figure 3, shows: the control loop, omitted: "It is a diagram, not a result" }
  - { name: Figure 4, shows: the single bottleneck, omitted: "It is a diagram. The scenario laq-table1 is that network" }
  - { name: Figure 5, shows: the queue under each algorithm, series: queue }
  - name: Table 1
    shows: the four algorithms with 250 flows. The paper's delay and jitter are read as seconds, and its rates leave out headers
    table: [util_pct, goodput_mbps, groups.tcp.both_ways_ms, settling_s, loss_pct, groups.tcp.jitter_ms, queue_mean]
    printed:
      laq: [96.04, 19.21, 82.71, 2.0, 16.53, 0.222, 203.5]
      ared: [96.00, 19.20, 61.12, none, 18.04, 0.166, 107.0]
      rem: [96.04, 19.21, 87.98, 25.62, 15.63, 0.940, 229.2]
      pi: [96.04, 19.21, 113.76, 90.12, 12.61, 0.866, 352.1]
  - { name: Table 2, shows: the Routh table in symbols, omitted: "It holds formulas, which `aqm-cosim stability` evaluates for any link" }
  - { name: Table 3, shows: the Routh table of the example,
      omitted: "It is arithmetic, not a run. `aqm-cosim stability --rate 20Mbps --rtt 80ms --flows 250` prints it" }
