#!/usr/bin/env bash
# Checks the sources of each language. Any warning fails.
# usage: scripts/lint.sh [rust|rtl|shell|python]...
set -euo pipefail
cd "$(dirname "$0")/.."
PATH=$(scripts/install-tools.sh --bin):$PATH

# Fills `files` with the project's own files that pass the given tests of `find`.
find_files() {
    local file
    files=()
    while IFS= read -r file; do
        files+=("${file#./}")
    done < <(find . \( -name target -o -name .git -o -name .venv \) -prune -o -type f \( "$@" \) -print | sort)
}

lint_rust() {
    local binding
    if ! { cargo fmt --version && cargo clippy --version; } >/dev/null 2>&1; then
        echo "lint: installing rustfmt and clippy with rustup" >&2
        rustup component add rustfmt clippy
    fi
    cargo fmt --all --check
    cargo clippy --workspace --locked --all-targets -- -D warnings
    RUSTDOCFLAGS='-D warnings' cargo doc --locked --no-deps --lib
    for binding in c python; do
        cargo fmt --manifest-path "$binding/Cargo.toml" --check
        cargo clippy --manifest-path "$binding/Cargo.toml" --target-dir target/bindings --release --locked \
            --all-targets -- -D warnings
    done
}

# Each module is the top once, since Verilator checks only what the top reaches.
lint_rtl() {
    local folder file arguments=(--lint-only -Wall --assert -DAQM_ASSERT rtl/aqm_pkg.sv)
    scripts/install-tools.sh verilator yosys
    find_files -path './rtl/*_pkg.sv' ! -name aqm_pkg.sv
    arguments+=(${files[@]+"${files[@]}"})
    while IFS= read -r folder; do
        arguments+=(-y "$folder")
    done < <(find rtl -type d | sort)
    find_files -path './rtl/*' \( -name '*.sv' -o -name '*.v' \) ! -name '*_pkg.sv'
    for file in "${files[@]}"; do
        printf '%s\0' --top-module "$(basename "${file%.*}")" "$file"
    done | xargs -0 -n 3 -P 2 "${VERILATOR:-verilator}" "${arguments[@]}"
    # Yosys 0.23 ignores the cast of a struct member in a concatenation, and only warns of the width.
    find_files -path './rtl/*.sv' ! -name '*_pkg.sv'
    "${YOSYS:-yosys}" -q -e 'Resizing cell port' -p "read_verilog -sv $(echo rtl/*_pkg.sv rtl/*/*_pkg.sv) ${files[*]}; hierarchy"
}

lint_shell() {
    scripts/install-tools.sh shellcheck
    find_files -name '*.sh' -o -path ./.ci/run
    shellcheck "${files[@]}"
}

lint_python() {
    local file
    find_files -name '*.py' -o -name '*.pyi'
    ((${#files[@]} > 0)) || return 0
    scripts/install-tools.sh ruff mypy
    ruff check --no-cache "${files[@]}"
    # A script is checked against the packages that it imports.
    for file in "${files[@]}"; do
        local python=python3
        [[ $file != */tests/* && $file != tests/* ]] || continue
        if grep -qE '^(import|from) cocotb' "$file"; then
            scripts/install-tools.sh cocotb
            python=$(cocotb-config --python-bin)
        fi
        MYPYPATH=python mypy --strict --cache-dir target/mypy --python-executable "$(command -v "$python")" "$file"
    done
}

(($# > 0)) || set -- rust rtl shell python
for language; do
    if ! declare -F "lint_$language" >/dev/null; then
        echo "lint: unknown language \`$language\`. Allowed: rust, rtl, shell, python" >&2
        exit 2
    fi
    echo "lint: $language"
    "lint_$language"
done
