#!/usr/bin/env python3
"""Times a packet on each TCP stack, in turns. docs/performance.md has the method."""

import argparse
import os
import statistics
import tempfile
from pathlib import Path

from bench_beside import arrivals, run

ROUNDS = 5
NS2 = "cc: cubic, max_window: 1000000, payload: 1460, delayed_ack: true"
SMALL_PIPE = "duration: 100s, links: [{ rate: 200Mbps, delay: 10ms, buffer: 600 }]"
# 10 Gb/s for 120 ms is 100,000 packets.
LARGE_PIPE = "duration: 8s, links: [{ rate: 10Gbps, delay: 60ms, buffer: 60000 }]"
CASES = {
    "ns2, CUBIC": (SMALL_PIPE, f"flows: 16, {NS2}"),
    "linux, CUBIC": (SMALL_PIPE, "flows: 16, stack: linux, cc: cubic"),
    "linux, BBR": (SMALL_PIPE, "flows: 16, cc: bbr"),
    "linux, CUBIC, one flow on a large pipe": (LARGE_PIPE, "flows: 1, stack: linux, cc: cubic"),
}


def nanoseconds_a_packet(program: str, network: str, tcp: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        scenario = Path(folder, "case.yaml")
        scenario.write_text(f"{{ aqm: droptail, {network}, traffic: [{{ type: tcp, {tcp} }}] }}")
        cost = run([program, "run", str(scenario), "--engine", "model"])
    return cost.processor_seconds * 1e9 / arrivals(cost.results)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=os.path.abspath)
    program = parser.parse_args().program
    turns = [[nanoseconds_a_packet(program, *case) for case in CASES.values()] for _ in range(ROUNDS)]
    for at, name in enumerate(CASES):
        cost = statistics.median(turn[at] for turn in turns)
        ratio = statistics.median(turn[at] / turn[0] for turn in turns)
        print(f"{name:<40}{cost:5.0f} ns a packet  {ratio:.2f} times the first")


if __name__ == "__main__":
    main()
