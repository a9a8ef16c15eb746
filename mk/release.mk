.PHONY: test-release

test-release: tools-test ## check the promises to users of 0.1.0, with every core that it exported
	$(CARGO) test --locked --test suite release:: -- --include-ignored
