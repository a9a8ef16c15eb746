#!/usr/bin/env bash
# Exports a queue for each algorithm, and checks that file from outside. The file is Yosys's reading
# of the RTL, which no simulation of the sources vouches for.
# usage: scripts/check-exported-queues.sh AQM_COSIM ALGORITHM[:WIDTH]...
set -euo pipefail
program=$(realpath "$1")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cat >link.yaml <<'END'
version: 1
duration: 1s
links: [{ rate: 50Mbps, delay: 1ms, buffer: 60 }]
traffic: [{ type: tcp, flows: 4 }]
END

# A slow clock makes the algorithms' times take fewer clocks.
for queue in "${@:2}"; do
    aqm=${queue%:*} width=64
    [[ $queue != *:* ]] || width=${queue#*:}
    "$program" export "$queue" --queue "${aqm}_queue" --scenario link.yaml --aqm "$aqm" --width "$width" \
        --clock-mhz 12.5 >/dev/null
    "$program" verify --source "$queue/${aqm}_queue.v" --top "${aqm}_queue" --clock-mhz 12.5 \
        --failures "$OLDPWD/aqm-failures"
done
