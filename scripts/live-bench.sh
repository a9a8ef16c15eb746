#!/usr/bin/env bash
# Measures real TCP through `aqm-cosim live`: goodput against the link's payload rate, and ping
# under load against an idle link and a deep drop-tail buffer in the same run.
# usage: scripts/live-bench.sh AQM_COSIM
set -euo pipefail
program=${1:?give the path of aqm-cosim}
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
export folder

# Four flows for 12 s, of which the first 2 s are left out. A 1500-byte packet carries 1448.
measure() {
    local rate=$1 cc=$2 goodput idle ping
    shift 2
    # shellcheck disable=SC2016 # The client's shell expands these.
    CC=$cc "$program" live --rate "${rate}Mbps" --delay 5ms "$@" --server 'iperf3 -s -1 >/dev/null' --client '
        ping -q -i 0.1 -w 2 "$AQM_SERVER" >"$folder/idle"
        (sleep 2; ping -q -i 0.1 -w 9 "$AQM_SERVER" >"$folder/ping") &
        iperf3 -c "$AQM_SERVER" -C "$CC" -P 4 -O 2 -t 10 -f k >"$folder/iperf"; wait' >"$folder/log" 2>&1 ||
        { cat "$folder/log" >&2 && exit 1; }
    goodput=$(awk '/SUM.*receiver/ { print $6 / 1000 }' "$folder/iperf")
    idle=$(awk -F/ '/^rtt/ { print $5 }' "$folder/idle")
    ping=$(awk -F/ '/^rtt/ { print $5 }' "$folder/ping")
    : "${deep_ping:=$ping}"
    awk -v what="$*" -v rate="$rate" -v cc="$cc" -v goodput="$goodput" \
        -v idle="$idle" -v ping="$ping" -v deep="$deep_ping" 'BEGIN {
        printf "%-34s %-6s %5d %8.1f %8.1f %8.2f %8.2f %10.1f\n", what, cc, rate, goodput, 100 * goodput / (rate * 1448 / 1500), idle, ping, deep / ping
    }'
    grep '^warning' "$folder/log" || true
}

printf '%-34s %-6s %5s %8s %8s %8s %8s %10s\n' queue tcp Mb/s goodput '% link' 'idle ms' 'ping ms' 'deep/ping'
for cc in cubic reno; do
    deep_ping=
    measure 50 $cc --aqm droptail --buffer 2000
    for aqm in red codel fq_codel; do
        measure 50 $cc --aqm $aqm --buffer 250
        measure 50 $cc --aqm $aqm --buffer 250 --ecn
    done
done
deep_ping=
measure 500 cubic --aqm droptail --buffer 20000
measure 500 cubic --aqm red --buffer 2500
