.PHONY: netfpga-full

netfpga-full: tools ## check the NetFPGA block with every algorithm on every board
	$(AQM_COSIM) verify --block all --block-rounds 40
