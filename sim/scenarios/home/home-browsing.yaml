version: 1
about: web pages load on a 100 Mb/s line while CUBIC and BBR download
duration: 40s
warmup: 5s
aqm: [droptail, sfq, codel, fq_codel, pie, dualpi2]
links:
  - { rate: 100Mbps, delay: 5ms, buffer: 100ms }
traffic:
  - &hosts { type: tcp, name: cubic, stack: linux, cc: cubic, access_delay: 9ms, sink_delay: 1ms }
  - { <<: *hosts, name: bbr, cc: bbr }
  - { <<: *hosts, type: web, name: pages, load: 10%, size: { 3kB: 40, 10kB: 25, 30kB: 20, 100kB: 10, 1MB: 5 } }
