.PHONY: bench-live

bench-live: build tools-live ## measure Linux's TCP through the RTL (needs root)
	scripts/live-bench.sh target/release/aqm-cosim
