version: 1
clock: clk
reset: { port: rst, active: high }
latency: 2
inputs: { sample: tick, packet: arrival, full: full, qlen: packets }
outputs: { drop: arrival.drop }
