# The five papers. See docs/experiments.md.

PAPERS_ENGINE ?= cosim
PAPERS_OUT ?= target/papers

.PHONY: papers

papers: tools ## redraw the five papers in target/papers/papers.html, and check the manual's counts of claims
	mkdir -p $(PAPERS_OUT)
	$(AQM_COSIM) run papers --engine $(PAPERS_ENGINE) --json $(PAPERS_OUT)/papers.json --html $(PAPERS_OUT)/papers.html
	scripts/paper_counts.py $(PAPERS_OUT)/papers.json
