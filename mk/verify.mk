# How much the regression would catch. See docs/verification.md.

VERIFY_OUT ?= target/verify

.PHONY: behaviour bench-beside coverage mutation

coverage: tools ## reach every bin and line of every core, and write an lcov file
	mkdir -p $(VERIFY_OUT)
	$(AQM_COSIM) verify --min-coverage 100 --lcov $(VERIFY_OUT)/lcov.info --json $(VERIFY_OUT)/coverage.json

mutation: tools ## plant 200 faults in every core, and catch at least 97% of them
	mkdir -p $(VERIFY_OUT)
	$(AQM_COSIM) verify --mutate 200 --min-score 97 --json $(VERIFY_OUT)/mutation.json

behaviour: build ## measure the false alarms and the misses of --compare behaviour
	scripts/behaviour-errors.sh target/release/aqm-cosim $(SEEDS)
	$(CARGO) test --release --locked --lib error_rates_of_every_model -- --ignored --nocapture

bench-beside: program ## time this build beside another, given as OTHER=path/to/aqm-cosim
	scripts/bench_beside.py target/release/aqm-cosim "$(or $(OTHER),$(error give the other build as OTHER=PATH))"
