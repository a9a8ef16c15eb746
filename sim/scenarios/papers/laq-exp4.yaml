# Links 1 and 3 leave the paper's routers R2 and R4.
version: 1
about: LaQ experiment 4; five hops with cross traffic on the second and fourth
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
  - { rate: 20Mbps, delay: 20ms, buffer: 600 }
  - { rate: 20Mbps, delay: 20ms, buffer: 600 }
  - { rate: 20Mbps, delay: 20ms, buffer: 600 }
  - { rate: 20Mbps, delay: 20ms, buffer: 600 }
traffic:
  - { type: tcp, name: through, flows: 200 }
  - { type: tcp, name: first, flows: 200, from: 1, to: 2 }
  - { type: tcp, name: second, flows: 200, from: 3, to: 4 }
show_links: [1, 3]
claims:
  - { says: "LaQ holds its target at R2", figure: Figure 9,
      of: laq, metric: links.1.queue_mean, near: 200 }
  - { says: "LaQ has the steadiest queue at R2", figure: Figure 9,
      of: laq, metric: links.1.queue_std, below: [ared, rem, pi] }
  - { says: "LaQ holds its target at R4", figure: Figure 9,
      of: laq, metric: links.3.queue_mean, near: 200 }
  - { says: "LaQ has the steadiest queue at R4", figure: Figure 9,
      of: laq, metric: links.3.queue_std, below: [ared, rem, pi] }
  - { says: "LaQ's queue is steadier at R4 than at R2", figure: Figure 9,
      of: laq, metric: links.3.queue_std, below: laq, reference_metric: links.1.queue_std,
      cause: not_reproduced }
figures:
  - { name: Figure 8, shows: the five hops, omitted: "It is a diagram. The scenario laq-exp4 is that network" }
  - { name: Figure 9, shows: LaQ's queue at R2 (link 1) and R4 (link 3), series: queue, of: laq }
  - { name: Figure 10, shows: ARED's queue at R2 (link 1) and R4 (link 3), series: queue, of: ared }
  - { name: Figure 11, shows: REM's queue at R2 (link 1) and R4 (link 3), series: queue, of: rem }
  - { name: Figure 12, shows: PI's queue at R2 (link 1) and R4 (link 3), series: queue, of: pi }
