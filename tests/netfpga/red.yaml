version: 1
duration: 1ms
aqm: { name: red, min: 5, max: 15 }
links: [{ rate: 100Gbps, delay: 1us, buffer: 100 }]
traffic: [{ type: cbr, rate: 120Gbps, size: 256 }]
