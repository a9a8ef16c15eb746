# The golden models in other people's test benches. See docs/bindings.md.
BINDINGS_OUT ?= target/bindings
BINDINGS_CARGO = CARGO_TARGET_DIR="$(CURDIR)/$(BINDINGS_OUT)"
BINDINGS_VENV = $(BINDINGS_OUT)/venv
.PHONY: c-library python-package bench-bindings
c-library: ## build the C library, its header and its DPI-C package
	$(BINDINGS_CARGO) $(CARGO) build --release --locked --manifest-path c/Cargo.toml
	@mkdir -p $(BINDINGS_OUT)/c
	@cp -p $(addprefix $(BINDINGS_OUT)/release/,libaqm_model.a libaqm_model.so aqm_model.h) c/aqm_dpi_pkg.sv $(BINDINGS_OUT)/c
	@echo "The C library, aqm_model.h and aqm_dpi_pkg.sv are in $(BINDINGS_OUT)/c."
python-package: tools-python3 tools-libpython ## install the Python package and cocotb in a virtual environment
	test -x $(BINDINGS_VENV)/bin/pip || python3 -m venv --clear $(BINDINGS_VENV)
	$(BINDINGS_VENV)/bin/pip install -q --disable-pip-version-check 'cocotb~=2.0' 'maturin>=1.9.4,<2'
	PATH="$(CURDIR)/$(BINDINGS_VENV)/bin:$$PATH" $(BINDINGS_CARGO) \
		pip install -q --disable-pip-version-check --no-build-isolation --force-reinstall ./python
	@echo "$(BINDINGS_VENV)/bin/python can import aqm_cosim."
bench-bindings: python-package ## measure the Python package beside the Rust model
	$(BINDINGS_CARGO) $(CARGO) build --release --locked --manifest-path c/Cargo.toml --example model_speed
	$(BINDINGS_VENV)/bin/python python/benches/speed.py $(BINDINGS_OUT)/release/examples/model_speed
