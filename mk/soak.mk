# A long run of stress. See docs/verification.md.

SOAK_EVENTS ?= 5.5e8
SOAK_DECISIONS ?= 1e10

.PHONY: soak

soak: tools ## check 10^10 decisions of stress, over all cores, in lanes
	mkdir -p $(VERIFY_OUT)
	$(AQM_COSIM) verify --block none --simulator lanes --events $(SOAK_EVENTS) --json $(VERIFY_OUT)/soak.json
	awk -F '[:,]' '/^      "decisions":/ { sum += $$2 } END { exit sum < $(SOAK_DECISIONS) }' $(VERIFY_OUT)/soak.json
