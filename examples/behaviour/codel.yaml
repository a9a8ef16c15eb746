version: 1
clock: clk
reset: { port: rst, active: high }
latency: 1
inputs:
  dequeue: departure
  now: { from: now, unit: 64ns }
  sojourn: { from: sojourn, unit: 64ns }
  backlog: bytes
  ect: departure.ect
outputs: { drop: departure.drop, mark: departure.mark }
