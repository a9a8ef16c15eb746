version: 1
clock: clk
reset: { port: arst_n, active: low }
latency: 0
inputs: { pkt: arrival, idle: idle, qlen: packets, ect: arrival.ect }
outputs: { drop: arrival.drop, mark: arrival.mark }
