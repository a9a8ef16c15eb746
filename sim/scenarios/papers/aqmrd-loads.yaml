# Karmeshu, Patel and Bhatnagar, "Adaptive mean queue size and its rate of change: queue
# management with random dropping" (2016).
# The paper states a pipe of 200 packets; the rate and delay that make it are ours.
# Its throughput is the bytes sent, so its claims compare offered_mbps. throughput_mbps is what the link delivers.
version: 1
about: AQMRD's four scenarios; 25, 50, 75 and 100 flows
paper: AQMRD
duration: 100s
seeds: 5
aqm:
  - { name: aqmrd, min: 16, max: 48, max_p: 0.1, weight: 0.002, idle_decay: false }
  - { name: red, min: 16, max: 48, max_p: 0.1, weight: 0.002, rules: ns2 }
  - { name: mred, min: 16, max: 48, max_p: 0.1, weight: 0.002, rules: ns2 }
  - { name: tred, min: 16, max: 48, max_p: 0.1, weight: 0.002, rules: ns2 }
  - { name: ared, min: 16, max: 48, max_p: 0.1, weight: 0.002, rules: ns2 }
  - { name: rem, target: 20, gamma: 0.001, phi: 1.001, alpha: 0.1, sample_rate: 500Hz }
  - { name: pi, target: 50, a: 1.822e-5, b: 1.816e-5, sample_rate: 170Hz }
  - { name: sfq, buckets: 16, limit: 40 }
links:
  - { rate: 20Mbps, delay: 32ms, buffer: 64 }
traffic:
  - { type: tcp, flows: 75, max_window: 200, access_delay: [4ms, 10ms], access_spread: random, sink_delay: 1ms }
state_series: true
sweep:
  traffic.flows: [25, 50, 75, 100]
claims:
  - { says: "AQMRD's mean queue is as in Table 5", figure: Table 5,
      of: aqmrd, metric: queue_mean, at: { traffic.flows: [25, 50, 75, 100] }, near: [7.91, 13.39, 15.27, 15.56],
      cause: lost_setup,
      note: "The figure with the bottleneck's rate and delay is lost, and the rivals' figures miss too" }
  - { says: "RED's mean queue is as in Table 5", figure: Table 5,
      of: red, metric: queue_mean, at: { traffic.flows: [25, 50, 75, 100] }, near: [6.60, 13.23, 17.83, 19.34],
      cause: lost_setup,
      note: "The figure with the bottleneck's rate and delay is lost, and the rivals' figures miss too" }
  - { says: "AQMRD's loss is as in Table 7", figure: Table 7,
      of: aqmrd, metric: loss_pct, at: { traffic.flows: [25, 50, 75, 100] }, near: [0.638, 2.771, 4.086, 4.490], within: 10%,
      cause: lost_setup,
      note: "The figure with the bottleneck's rate and delay is lost, and the rivals' figures miss too" }
  - { says: "AQMRD delays less than the other RED variants", figure: Table 2,
      of: aqmrd, metric: delay_mean_ms, below: [red, mred, tred, ared], paper: "6.5% to 17.7% under RED" }
  - { says: "AQMRD loses more than RED", figure: Table 8,
      of: aqmrd, metric: loss_pct, above: red, paper: "10% to 56% more" }
  - { says: "PI delays most", figure: Table 1,
      of: pi, metric: delay_mean_ms, above: [aqmrd, red, mred, tred, ared, rem, sfq] }
  - { says: "AQMRD sends more than RED, MRED and TRED", figure: Figure 7,
      of: aqmrd, metric: offered_mbps, above: [red, mred, tred] }
  - { says: "AQMRD sends most at 100 flows", figure: Figure 11,
      of: aqmrd, metric: offered_mbps, at: { traffic.flows: 100 }, above: [red, mred, tred, ared, rem, pi, sfq],
      assumes: "the paper's throughput, 'bytes sent', counts the packets that the queue drops",
      note: "What AQMRD sends more than PI is dropped: it never delivers more" }
  - { says: "AQMRD's queue varies less than RED's with 25 flows", figure: Figure 3,
      of: aqmrd, metric: queue_std, at: { traffic.flows: 25 }, below: red }
  - { says: "Adaptive RED sends more than AQMRD with 25 flows", figure: Figure 6,
      of: ared, metric: offered_mbps, at: { traffic.flows: 25 }, above: aqmrd }
  - { says: "AQMRD sends more than Adaptive RED with 50 flows", figure: Figure 7,
      of: aqmrd, metric: offered_mbps, at: { traffic.flows: 50 }, above: ared }
  - { says: "AQMRD's queue varies less than Adaptive RED's", figure: Figure 8,
      of: aqmrd, metric: queue_std, at: { traffic.flows: [50, 75] }, below: ared }
  - { says: "REM sends more than AQMRD with 75 flows", figure: Figure 9,
      of: rem, metric: offered_mbps, at: { traffic.flows: 75 }, above: aqmrd,
      cause: lost_setup,
      note: "The figure with the bottleneck's rate and delay is lost" }
  - { says: "The delay varies least under AQMRD", figure: Figure 18,
      of: aqmrd, metric: queue_std, at: { traffic.flows: [75, 100] }, below: [red, mred, tred, ared, rem, pi, sfq],
      note: "With packets of one size, the delay varies as the queue does" }
  - { says: "AQMRD's average is 38.4% below RED's with 50 flows", figure: Table 4,
      of: aqmrd, metric: average_mean, at: { traffic.flows: 50 }, below: red, by: 38.4%,
      cause: contradiction,
      note: "An average has about the mean of its queue, and Table 5 has the two queues within 1.3%" }
  # The figure with the bottleneck's rate and delay is lost, and every row of these tables depends on it.
  - { says: "RED's delay is as in Table 1", figure: Table 1, cause: lost_setup,
      of: red, metric: delay_mean_ms, at: { traffic.flows: [25, 50, 75, 100] }, near: [30.71, 26.71, 26.56, 25.71] }
  - { says: "AQMRD's delay is as in Table 1", figure: Table 1, cause: lost_setup,
      of: aqmrd, metric: delay_mean_ms, at: { traffic.flows: [25, 50, 75, 100] }, near: [28.71, 24.13, 22.59, 21.15] }
  - { says: "RED's average is as in Table 3", figure: Table 3, cause: lost_setup,
      of: red, metric: average_mean, at: { traffic.flows: [25, 50, 75, 100] }, near: [6.41, 11.51, 14.02, 14.31] }
  - { says: "AQMRD's average is as in Table 3", figure: Table 3, cause: lost_setup,
      of: aqmrd, metric: average_mean, at: { traffic.flows: [25, 50, 75, 100] }, near: [7.06, 7.09, 11.3, 11.53] }
  - { says: "MRED's mean queue is as in Table 5", figure: Table 5, cause: lost_setup,
      of: mred, metric: queue_mean, at: { traffic.flows: [25, 50, 75, 100] }, near: [6.6, 13.23, 18.94, 19.65] }
  - { says: "Adaptive RED's mean queue is as in Table 5", figure: Table 5, cause: lost_setup,
      of: ared, metric: queue_mean, at: { traffic.flows: [25, 50, 75, 100] }, near: [19.11, 26.32, 28.67, 28.01] }
  - { says: "TRED's mean queue is as in Table 5", figure: Table 5, cause: lost_setup,
      of: tred, metric: queue_mean, at: { traffic.flows: [25, 50, 75, 100] }, near: [7.14, 13.11, 17.76, 20.36] }
  - { says: "RED's loss is as in Table 7", figure: Table 7, cause: lost_setup,
      of: red, metric: loss_pct, at: { traffic.flows: [25, 50, 75, 100] }, near: [0.578, 1.771, 2.69, 3.067], within: 10% }
  - { says: "MRED's loss is as in Table 7", figure: Table 7, cause: lost_setup,
      of: mred, metric: loss_pct, at: { traffic.flows: [25, 50, 75, 100] }, near: [0.578, 1.771, 2.911, 3.012], within: 10% }
  - { says: "Adaptive RED's loss is as in Table 7", figure: Table 7, cause: lost_setup,
      of: ared, metric: loss_pct, at: { traffic.flows: [25, 50, 75, 100] }, near: [0.2, 1.94, 2.833, 3.078], within: 10% }
  - { says: "TRED's loss is as in Table 7", figure: Table 7, cause: lost_setup,
      of: tred, metric: loss_pct, at: { traffic.flows: [25, 50, 75, 100] }, near: [0.666, 1.819, 2.91, 3.314], within: 10% }
  - { says: "REM's loss is as in Table 7", figure: Table 7, cause: lost_setup,
      of: rem, metric: loss_pct, at: { traffic.flows: [25, 50, 75, 100] }, near: [0.578, 1.262, 1.819, 2.242], within: 10% }
  - { says: "SFQ's loss is as in Table 7", figure: Table 7, cause: lost_setup,
      of: sfq, metric: loss_pct, at: { traffic.flows: [25, 50, 75, 100] }, near: [0.374, 1.845, 2.79, 3.077], within: 10% }
  - { says: "PI's loss is as in Table 7", figure: Table 7, cause: lost_setup,
      of: pi, metric: loss_pct, at: { traffic.flows: [25, 50, 75, 100] }, near: [0.199, 1.249, 1.908, 2.177], within: 10% }
figures:
  - { name: Figure 1, shows: the dropping function, omitted: "It is a diagram of equations 5 and 6, not a result" }
  - { name: Figure 2, shows: the network, omitted: "It is a diagram, and our copy lacks it. The bottleneck's rate and delay are ours" }
  - { name: Figure 3, shows: the queue and its average with 25 flows, series: [queue, average],
      of: [red, aqmrd], at: { traffic.flows: 25 }, together: series }
  - { name: Figure 4, shows: the average and its rate of change with 50 flows, series: [average, davg],
      of: [red, aqmrd], at: { traffic.flows: 50 }, together: algorithms }
  - { name: Figure 5, shows: the moving threshold, series: mid, of: aqmrd, at: { traffic.flows: [25, 50] } }
  - { name: Figure 6, shows: the delivered throughput with 25 flows, series: throughput_mbps,
      at: { traffic.flows: 25 }, together: algorithms, step: 4s }
  - { name: Figure 7, shows: the delivered throughput with 50 flows, series: throughput_mbps,
      at: { traffic.flows: 50 }, together: algorithms, step: 4s }
  - { name: Figure 8, shows: the average of Adaptive RED and AQMRD with 50 flows, series: average,
      of: [ared, aqmrd], at: { traffic.flows: 50 }, together: algorithms }
  - { name: Figure 9, shows: the delivered throughput with 75 flows, series: throughput_mbps,
      at: { traffic.flows: 75 }, together: algorithms, step: 4s }
  - { name: Figure 10, shows: the average of Adaptive RED and AQMRD with 75 flows, series: average,
      of: [ared, aqmrd], at: { traffic.flows: 75 }, together: algorithms }
  - { name: Figure 11, shows: the delivered throughput with 100 flows, series: throughput_mbps,
      at: { traffic.flows: 100 }, together: algorithms, step: 4s }
  - { name: Figure 18, shows: the queueing delay with 75 flows, series: delay_ms,
      of: [red, ared, tred, aqmrd, mred, sfq, rem, pi], at: { traffic.flows: 75 } }
  - { name: Figure 19, shows: the queueing delay with 100 flows, series: delay_ms,
      of: [red, ared, tred, aqmrd, mred, sfq, rem, pi], at: { traffic.flows: 100 } }
  - name: Table 1
    shows: the queueing delay. The paper's figures are read as seconds, and its rows are named from Table 2
    table: delay_mean_ms
    of: [red, mred, ared, sfq, rem, pi, tred, aqmrd]
    printed:
      red: [30.71, 26.71, 26.56, 25.71]
      mred: [30.71, 26.72, 28.07, 25.76]
      ared: [66.78, 40.92, 32.09, 32.08]
      sfq: [36.51, 22.06, 20.86, 20.85]
      rem: [30.71, 38.02, 41.91, 34.25]
      pi: [93.13, 53.48, 44.98, 60.83]
      tred: [34.37, 29.58, 26.42, 26.9]
      aqmrd: [28.71, 24.13, 22.59, 21.15]
  - name: Table 2
    shows: the delay against RED's. The paper prints reductions, so its signs are turned
    table: delay_mean_ms
    of: [mred, ared, sfq, rem, pi, tred, aqmrd]
    against: red
    printed:
      mred: [0, 0.04, 5.69, 0.19]
      ared: [117.45, 53.2, 20.82, 0.19]
      sfq: [18.89, -17.41, -21.46, -18.9]
      rem: [0, 42.34, -57.79, 33.22]
      pi: [300.25, 100.22, 69.35, 136.6]
      tred: [11.91, 10.75, -0.53, 4.63]
      aqmrd: [-6.51, -9.66, -14.95, -17.74]
  - name: Table 3
    shows: the mean of the average
    table: average_mean
    of: [red, mred, ared, tred, aqmrd]
    printed:
      red: [6.41, 11.51, 14.02, 14.31]
      mred: [6.41, 11.6, 14.18, 14.51]
      ared: [21.12, 23.15, 24.67, 21.01]
      tred: [6.97, 11.54, 14.01, 14.8]
      aqmrd: [7.06, 7.09, 11.3, 11.53]
  - name: Table 4
    shows: the average against RED's. The paper prints reductions, so its signs are turned
    table: average_mean
    of: [mred, ared, tred, aqmrd]
    against: red
    printed:
      mred: [0, 0.78, 1.14, 1.4]
      ared: [229.49, 101.13, 75.96, 46.82]
      tred: [8.74, 0.26, -0.071, 3.42]
      aqmrd: [10.14, -38.4, -19.4, -19.43]
  - name: Table 5
    shows: the mean queue
    table: queue_mean
    of: [red, mred, ared, tred, aqmrd]
    printed:
      red: [6.6, 13.23, 17.83, 19.34]
      mred: [6.6, 13.23, 18.94, 19.65]
      ared: [19.11, 26.32, 28.67, 28.01]
      tred: [7.14, 13.11, 17.76, 20.36]
      aqmrd: [7.91, 13.39, 15.27, 15.56]
  - name: Table 6
    shows: the mean queue against RED's. The paper prints reductions, so its signs are turned
    table: queue_mean
    of: [mred, ared, tred, aqmrd]
    against: red
    printed:
      mred: [0, 0, 6.23, 1.6]
      ared: [189.55, 98.94, 60.8, 44.83]
      tred: [8.18, -0.91, -0.4, 5.27]
      aqmrd: [19.85, 1.21, -14.36, -19.55]
  - name: Table 7
    shows: the loss
    table: loss_pct
    of: [red, mred, ared, tred, rem, sfq, pi, aqmrd]
    printed:
      red: [0.578, 1.771, 2.69, 3.067]
      mred: [0.578, 1.771, 2.911, 3.012]
      ared: [0.2, 1.94, 2.833, 3.078]
      tred: [0.666, 1.819, 2.91, 3.314]
      rem: [0.578, 1.262, 1.819, 2.242]
      sfq: [0.374, 1.845, 2.79, 3.077]
      pi: [0.199, 1.249, 1.908, 2.177]
      aqmrd: [0.638, 2.771, 4.086, 4.49]
  - name: Table 8
    shows: the loss against RED's
    table: loss_pct
    of: [mred, ared, tred, rem, sfq, pi, aqmrd]
    against: red
    printed:
      mred: [0, 0, 8.22, -1.79]
      ared: [-65.4, 9.54, 5.32, 0.36]
      tred: [15.19, 2.71, 8.18, 8.05]
      rem: [0, -28.74, -32.78, -26.89]
      sfq: [-35.29, 4.18, 3.72, 0.33]
      pi: [-65.57, -29.48, -29.07, -29.02]
      aqmrd: [10.38, 56.47, 51.9, 46.4]
