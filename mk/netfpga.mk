.PHONY: netfpga-full

netfpga-full: ## The NetFPGA block with every algorithm on every board
	$(AQM_COSIM) verify --block all --block-rounds 40
