#!/usr/bin/env bash
# Runs `aqm-cosim bench` beside the C++ loop and cocotb. cocotb 2 needs Verilator 5.036, so with an
# older one the benchmark runs twice: once with it, and once with conda-forge's in target/peers.
# usage: scripts/bench-peers.sh AQM_COSIM
set -euo pipefail
program=$(realpath "${1:?give the path of aqm-cosim}")
cd "$(dirname "$0")/.."

if "${VERILATOR:-verilator}" --version | awk '{ exit $2 >= 5.036 }'; then
    "$program" bench
    unset VERILATOR CXX
    export AQM_COSIM_CACHE=$PWD/target/peers
    scripts/install-tools.sh --conda verilator c++
fi
scripts/install-tools.sh cocotb
PATH=$(scripts/install-tools.sh --bin):$PATH "$program" bench --cocotb
