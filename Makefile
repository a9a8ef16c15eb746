# Each target installs the tools that it lacks, and says so first. `make help` lists the targets.

CARGO ?= cargo
# The release build of the binary, for recipes here and in mk/.
AQM_COSIM = $(CARGO) run --release --locked --quiet --

export PATH := $(shell scripts/install-tools.sh --bin):$(PATH)

.DEFAULT_GOAL := build
.PHONY: build program run test lint bench bench-peers test-installed install docs tools help

build: program c-library ## build target/release/aqm-cosim and the C library

program: tools
	$(CARGO) build --release --locked

run: program ## co-simulate the LaQ paper's comparison, and write report.html
	$(AQM_COSIM) run laq-table1 --html report.html
	@echo "The plots are in report.html."

test: tools-test ## run all tests, with the real Verilator and Yosys
	$(CARGO) test --locked --no-fail-fast

lint: tools-lint ## check the Rust, RTL, shell and Python sources
	scripts/lint.sh

bench: program ## measure decisions per second, then run the criterion benchmarks
	$(AQM_COSIM) bench
	$(CARGO) bench --locked

bench-peers: program bench-network ## measure beside the C++ loop, cocotb and ns-2 in one run
	scripts/bench-peers.sh target/release/aqm-cosim

test-installed: tools ## check the packaged and the installed program, with no checkout
	scripts/test-installed.sh

install: tools ## put aqm-cosim in Cargo's bin folder
	$(CARGO) install --locked --path .

docs: ## write docs/parameters.md and aqm_addr_pkg.sv from the table of algorithms
	AQM_COSIM_WRITE_DOCS=1 $(CARGO) test --locked --lib matches_the_table

tools: tools-run ## install Verilator, Yosys and a C++ compiler

# Any group or tool of `scripts/install-tools.sh --help`, as in `tools-ns2`.
tools-%:
	@scripts/install-tools.sh $*

help: ## list the targets
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / { printf "  %-16s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

include $(wildcard mk/*.mk)
