.PHONY: ns2 ns2-drawn linux bench-network

NS2_AGREEMENT = $(CARGO) run --release --locked --quiet --example ns2_agreement --
NS2_SEED ?= 1
LINUX_SEED ?= 1

ns2: tools ## compare the network simulator with the 87 stored ns-2 results
	$(NS2_AGREEMENT) stored

ns2-drawn: tools tools-ns2 ## run 20 scenarios drawn from NS2_SEED here and in ns-2, and compare
	$(NS2_AGREEMENT) drawn $(NS2_SEED)

linux: build tools-live ## run 24 cases drawn from LINUX_SEED here and on Linux's TCP, and compare (needs root)
	scripts/linux_agreement.py target/release/aqm-cosim --seed $(LINUX_SEED)

bench-network: tools tools-ns2 ## measure the network simulator's speed beside ns-2
	$(NS2_AGREEMENT) speed
