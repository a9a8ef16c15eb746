version: 1
about: four CUBIC uploads on a 20 Mb/s line, beside a video call and a game
duration: 60s
warmup: 10s
aqm: [droptail, sfq, codel, fq_codel, pie, dualpi2]
links:
  - { rate: 20Mbps, delay: 10ms, buffer: 500ms }
traffic:
  - { type: tcp, name: upload, stack: linux, flows: 4, access_delay: 1ms, sink_delay: 4ms }
  - { type: cbr, name: video, rate: 2Mbps, size: 1200 }
  - { type: cbr, name: game, rate: 64kbps, size: 128 }
