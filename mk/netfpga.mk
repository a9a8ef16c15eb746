.PHONY: netfpga-full queue-full

netfpga-full: tools ## check the NetFPGA block with every algorithm on every board
	$(AQM_COSIM) verify --block all --block-rounds 40

queue-full: program ## check the AXI-Stream queue with every algorithm, at every width, and as exported
	$(AQM_COSIM) verify --block axis64 --block-rounds 20
	$(AQM_COSIM) verify --aqm red,fq_codel --block axis8,axis16,axis32,axis128,axis256,axis512,axis1024
	scripts/check-exported-queues.sh target/release/aqm-cosim red codel:8 newque:512 pie step fq_codel dualpi2:256 sfq
