version: 1
clock: clk
reset: { port: rst_n, active: low }
latency: 0
inputs:
  update: tick
  dequeue: departure
  sojourn: sojourn
  enqueue: arrival
  full: full
  backlog: bytes
  ect: arrival.ect
outputs: { drop: arrival.drop, mark: arrival.mark }
