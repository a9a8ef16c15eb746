version: 1
clock: clk
reset: { port: rst, active: high }
latency: 1
inputs:
  enq: arrival
  overflow: full
  ect: arrival.ect
  idle: idle
  now_us: now
  rnd: random
outputs:
  drop: arrival.drop
  mark: arrival.mark
