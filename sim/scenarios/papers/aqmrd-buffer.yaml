# The paper states a pipe of 200 packets; the rate and delay that make it are ours.
# Its throughput is the bytes sent, so its claims compare offered_mbps. throughput_mbps is what the link delivers.
version: 1
about: AQMRD's throughput as the buffer goes from 40 to 160
paper: AQMRD
duration: 100s
seeds: 5
aqm:
  - { name: aqmrd, min: 16, max: 48, max_p: 0.1, weight: 0.002, idle_decay: false }
  - { name: red, min: 16, max: 48, max_p: 0.1, weight: 0.002, rules: ns2 }
  - { name: mred, min: 16, max: 48, max_p: 0.1, weight: 0.002, rules: ns2 }
  - { name: tred, min: 16, max: 48, max_p: 0.1, weight: 0.002, rules: ns2 }
  - { name: rem, target: 20, gamma: 0.001, phi: 1.001, alpha: 0.1, sample_rate: 500Hz }
  - { name: pi, target: 50, a: 1.822e-5, b: 1.816e-5, sample_rate: 170Hz }
  - { name: sfq, buckets: 16, limit: 40 }
links:
  - { rate: 20Mbps, delay: 32ms, buffer: 64 }
traffic:
  - { type: tcp, flows: 75, max_window: 200, access_delay: [4ms, 10ms], access_spread: random, sink_delay: 1ms }
series_points: 0
sweep:
  links.buffer: [40, 60, 80, 100, 120, 140, 160]
claims:
  - { says: "AQMRD sends over 12% more than all but REM and PI", figure: Figure 17,
      of: aqmrd, metric: offered_mbps, above: [red, mred, tred, sfq], by: 12%,
      cause: not_reproduced,
      assumes: "the paper's throughput, 'bytes sent', counts the packets that the queue drops",
      note: "Its lead is smaller by either measure" }
  - { says: "AQMRD sends most with the smallest buffer", figure: Figure 17,
      of: aqmrd, metric: offered_mbps, at: { links.buffer: 40 }, above: [red, mred, tred, rem, pi, sfq],
      assumes: "the paper's throughput, 'bytes sent', counts the packets that the queue drops",
      note: "What AQMRD sends more than PI is dropped: it never delivers more" }
  - { says: "AQMRD's throughput depends least on the buffer", figure: Figure 17,
      of: aqmrd, metric: offered_mbps, range: true, below: [red, mred, tred, rem, pi, sfq],
      cause: not_reproduced,
      note: "SFQ has a limit of its own, so the buffer does not matter to it. AQMRD comes next" }
figures:
  - { name: Figure 17, shows: bytes sent and bytes delivered against the buffer, curves: [offered_mbps, throughput_mbps] }
