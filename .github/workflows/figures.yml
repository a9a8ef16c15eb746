# Runs the command behind each figure of the manual, so that none goes stale unseen.
name: Figures

on:
  schedule:
    - cron: "17 3 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  figures:
    runs-on: ubuntu-24.04
    container:
      image: rust:1-bookworm
      options: --privileged # `linux` and `bench-live` make network namespaces.
    timeout-minutes: 180
    strategy:
      fail-fast: false
      matrix:
        target:
          - behaviour
          - bench-bindings
          - bench-live
          - bench-peers
          - bench-stacks
          - coverage
          - linux
          - mutation
          - netfpga-full
          - ns2
          - ns3
          - papers
          - queue-full
          - soak
          - test-installed
          - test-release
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # Some figures are ratios to a released version.
      - uses: Swatinem/rust-cache@v2
      - run: git config --global --add safe.directory "$PWD"
      - shell: bash
        run: make ${{ matrix.target }} | tee figures.txt
      - if: always()
        run: |
          { echo '```text'; tail -n 200 figures.txt; echo '```'; } >> "$GITHUB_STEP_SUMMARY"
