# laq-table1 with what the paper prints where our defaults depart from it. An ARED whose max_p never
# grows past its floor stands for the printed alpha of 0.
version: 1
about: LaQ experiment 1 with the pseudo-code's double count, equation 1's 11 periods, and ARED's printed step
paper: LaQ
duration: 100s
seeds: 5
aqm:
  - { name: laq, target: 200, gamma: 0.05, w_m: 0.1, m: 10, sample_rate: 170Hz }
  - { name: laq_printed, label: double-count, target: 200, gamma: 0.05, w_m: 0.1, m: 10, sample_rate: 170Hz }
  - { name: laq, label: 11-periods, target: 200, gamma: 0.05, w_m: 0.1, m: 11, sample_rate: 170Hz }
  - { name: ared, label: ared-step-0, min: 50000B, max: 150000B, max_p: 0.208, bottom: 0.0208, top: 0.0208,
      beta: 0.9, interval: 500ms, wait: true, rules: ns2, mean_packet: 500 }
links:
  - { rate: 20Mbps, delay: 20ms, buffer: 600 }
traffic:
  - { type: tcp, flows: 250 }
series_points: 0
claims:
  - { says: "With the pseudo-code's double count, LaQ's mean queue is as printed", figure: Table 1,
      of: double-count, metric: queue_mean, near: 203.5 }
  - { says: "With equation 1's 11 periods, LaQ's mean queue is as printed", figure: Table 1,
      of: 11-periods, metric: queue_mean, near: 203.5 }
  - { says: "With its step of 0 as printed, ARED's mean queue is as printed", figure: Table 1,
      of: ared-step-0, metric: queue_mean, near: 107.0,
      cause: contradiction,
      note: "With that step max_p can only fall, so the printed step cannot give the printed queue" }
figures:
  - name: Table 1
    shows: other readings of the same algorithms
    table: [queue_mean, queue_std, loss_pct, settling_s]
