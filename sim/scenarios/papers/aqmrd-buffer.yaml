# The paper states a pipe of 200 packets; the rate and delay that make it are ours.
# Its throughput is the bytes sent, so its claims compare arrivals, which are all of one size.
# throughput_mbps is what the link delivers.
version: 1
about: AQMRD's throughput as the buffer goes from 40 to 160
duration: 100s
seeds: 5
aqm:
  - { name: aqmrd, min: 16, max: 48, max_p: 0.1, weight: 0.002 }
  - { name: red, min: 16, max: 48, max_p: 0.1, weight: 0.002, rules: ns2 }
  - { name: mred, min: 16, max: 48, max_p: 0.1, weight: 0.002, rules: ns2 }
  - { name: tred, min: 16, max: 48, max_p: 0.1, weight: 0.002, rules: ns2 }
  - { name: rem, target: 20, gamma: 0.001, phi: 1.001, alpha: 0.1, sample_rate: 500Hz }
  - { name: pi, target: 50, a: 1.822e-5, b: 1.816e-5, sample_rate: 170Hz }
  - { name: sfq, buckets: 16, limit: 40 }
links:
  - { rate: 20Mbps, delay: 32ms, buffer: 64 }
traffic:
  - { type: tcp, flows: 75, max_window: 200, access_delay: [4ms, 10ms], sink_delay: 1ms }
series_points: 0
sweep:
  links.buffer: [40, 60, 80, 100, 120, 140, 160]
claims:
  - { says: "AQMRD delivers over 12% more than all but REM and PI",
      of: aqmrd, metric: arrivals, above: [red, mred, tred, sfq], by: 12%,
      cause: not_reproduced,
      assumes: "the paper's throughput, 'bytes sent', counts the packets that the queue drops",
      note: "Its lead is smaller by either measure" }
  - { says: "AQMRD delivers most with the smallest buffer",
      of: aqmrd, metric: arrivals, at: { links.buffer: 40 }, above: [red, mred, tred, rem, pi, sfq],
      assumes: "the paper's throughput, 'bytes sent', counts the packets that the queue drops",
      note: "What AQMRD sends more than PI is dropped: it never delivers more" }
