name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  # The oldest supported Verilator and Yosys are Debian 12's, and the newest are conda-forge's.
  debian:
    runs-on: ubuntu-24.04
    container:
      image: rust:1-bookworm
      options: --privileged # Tests make network namespaces.
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: Swatinem/rust-cache@v2
      - run: .ci/run

  conda-forge:
    runs-on: ubuntu-24.04
    container:
      image: rust:1-bookworm
      options: --privileged
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: Swatinem/rust-cache@v2
      - uses: mamba-org/setup-micromamba@v2
      - run: scripts/install-tools.sh --conda run
      - run: .ci/run

  # Mismatches, resources and decisions per second on one page. It fails past the budget.
  synthesis:
    runs-on: ubuntu-24.04
    container: rust:1-bookworm
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        target: [synth, synth-block, synth-queue, prove]
    steps:
      - uses: actions/checkout@v4
      - uses: Swatinem/rust-cache@v2
      - run: make ${{ matrix.target }} SYNTH_OUT=synthesis
      - if: always() && matrix.target != 'prove'
        run: cat synthesis/*.md >> "$GITHUB_STEP_SUMMARY"
      - if: always() && matrix.target != 'prove'
        uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: synthesis

  # A long regression in four shards, joined into the report that one machine would have written.
  regression:
    runs-on: ubuntu-24.04
    container: rust:1-bookworm
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v4
      - uses: Swatinem/rust-cache@v2
      - run: make build
      - run: target/release/aqm-cosim verify --events 3e7 --shard ${{ matrix.shard }}/4 --json shard-${{ matrix.shard }}.json
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: shard-${{ matrix.shard }}
          path: |
            shard-*.json
            aqm-failures

  merge:
    needs: regression
    if: ${{ !cancelled() }}
    runs-on: ubuntu-24.04
    container: rust:1-bookworm
    steps:
      - uses: actions/checkout@v4
      - uses: Swatinem/rust-cache@v2
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
          merge-multiple: true
      - run: cargo run --release --locked -- merge shard-*.json --junit regression.xml --html regression.html
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: regression
          path: regression.*
