# Karmeshu, Patel and Bhatnagar, "Adaptive mean queue size and its rate of change: queue
# management with random dropping" (2016).
# The paper states a pipe of 200 packets; the rate and delay that make it are ours.
# Its throughput is the bytes sent, so its claims compare arrivals, which are all of one size.
# throughput_mbps is what the link delivers.
version: 1
about: AQMRD's four scenarios; 25, 50, 75 and 100 flows
duration: 100s
seeds: 5
aqm:
  - { name: aqmrd, min: 16, max: 48, max_p: 0.1, weight: 0.002 }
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
  - { type: tcp, flows: 75, max_window: 200, access_delay: [4ms, 10ms], sink_delay: 1ms }
sweep:
  traffic.flows: [25, 50, 75, 100]
claims:
  - { says: "AQMRD's mean queue is as in Table 5",
      of: aqmrd, metric: queue_mean, at: { traffic.flows: [25, 50, 75, 100] }, near: [7.91, 13.39, 15.27, 15.56],
      cause: lost_setup,
      note: "The figure with the bottleneck's rate and delay is lost, and the rivals' figures miss too" }
  - { says: "RED's mean queue is as in Table 5",
      of: red, metric: queue_mean, at: { traffic.flows: [25, 50, 75, 100] }, near: [6.60, 13.23, 17.83, 19.34],
      cause: lost_setup,
      note: "The figure with the bottleneck's rate and delay is lost, and the rivals' figures miss too" }
  - { says: "AQMRD's loss is as in Table 7",
      of: aqmrd, metric: loss_pct, at: { traffic.flows: [25, 50, 75, 100] }, near: [0.638, 2.771, 4.086, 4.490], within: 10%,
      cause: lost_setup,
      note: "The figure with the bottleneck's rate and delay is lost, and the rivals' figures miss too" }
  - { says: "AQMRD delays less than the other RED variants",
      of: aqmrd, metric: delay_mean_ms, below: [red, mred, tred, ared], paper: "6.5% to 17.7% under RED" }
  - { says: "AQMRD loses more than RED",
      of: aqmrd, metric: loss_pct, above: red, paper: "10% to 56% more" }
  - { says: "PI delays most",
      of: pi, metric: delay_mean_ms, above: [aqmrd, red, mred, tred, ared, rem, sfq] }
  - { says: "AQMRD delivers more than RED, MRED and TRED",
      of: aqmrd, metric: arrivals, above: [red, mred, tred] }
  - { says: "AQMRD delivers most at 100 flows",
      of: aqmrd, metric: arrivals, at: { traffic.flows: 100 }, above: [red, mred, tred, ared, rem, pi, sfq],
      assumes: "the paper's throughput, 'bytes sent', counts the packets that the queue drops",
      note: "What AQMRD sends more than PI is dropped: it never delivers more" }
