#!/usr/bin/env python3
"""Holds the simulator's `stack: linux` to this machine's Linux. docs/linux-tcp.md has the method.

A `Case` is one link with some TCP flows. `measure` runs it in `live` with iperf3, and `simulate`
runs it in `run`. Each gives `Figures`, and `faults` says where the two differ too much.
"""

import argparse
import csv
import itertools
import json
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

FORMAT_VERSION = 1
SECONDS = 30
PACKET_BITS = 1500 * 8
# The simulator's figures are the mean of so many seeds.
SEEDS = 3
LEAST_SHARE = 0.85
LIVE_RUNS_AT_ONCE = 3
TRIES = 3


@dataclass(frozen=True)
class Case:
    cc: str
    aqm: str
    ecn: bool
    flows: int
    mbps: int
    delay_ms: int
    buffer: int

    def __str__(self) -> str:
        return (
            f"{self.flows:2} {self.cc:5} {self.aqm:8} {'ecn' if self.ecn else '   '} "
            f"{self.mbps:2} Mb/s {2 * self.delay_ms:2} ms {self.buffer:4} packets"
        )


@dataclass(frozen=True)
class Figures:
    throughput_mbps: float
    queue_mean: float
    # Drops and marks, of arrivals.
    signal_pct: float


Row = tuple[Case, Figures]


def draw(seed: int) -> list[Case]:
    """Each congestion control with each algorithm, with ECN off and on, on a random link."""
    generator = random.Random(seed)
    cases = []
    for cc, aqm, ecn in itertools.product(
        ["reno", "cubic", "bbr"], ["droptail", "red", "codel", "pie"], [False, True]
    ):
        flows = round(16 ** generator.random())
        mbps = generator.randint(5, 40)
        delay_ms = generator.randint(5, 40)
        pipe = mbps * 1e6 * 2e-3 * delay_ms / PACKET_BITS
        pipes = generator.uniform(0.5, 2) if aqm == "droptail" else generator.uniform(1, 4)
        cases.append(Case(cc, aqm, ecn, flows, mbps, delay_ms, max(30, round(pipes * pipe))))
    return cases


def runs_of(command: list[str], scenario: str = "") -> list[dict[str, Any]]:
    done = subprocess.run(
        [*command, "--json", "-"], input=scenario, capture_output=True, text=True, check=False
    )
    if done.returncode != 0:
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr[-2000:]}")
    runs: list[dict[str, Any]] = json.loads(done.stdout)["runs"]
    return runs


def figures_of(runs: list[dict[str, Any]]) -> Figures:
    def mean(*keys: str) -> float:
        total: float = sum(run["links"][0][key] for run in runs for key in keys)
        return round(total / len(runs), 4)

    return Figures(mean("throughput_mbps"), mean("queue_mean"), mean("loss_pct", "mark_pct"))


def measure(program: str, case: Case) -> Figures:
    # A pacing limit far above the link turns Linux's pacing on, whatever the host's defaults.
    client = f"iperf3 -c $AQM_SERVER -t {2 * SECONDS} -P {case.flows} -C {case.cc} --fq-rate 10G"
    # Real-time priority keeps other work from delaying the link. iperf3 must not inherit it: a
    # client can spin when its server goes, and `live` could then not run to end it.
    command = ["chrt", "--reset-on-fork", "--fifo", "10", program, "live", "--aqm", case.aqm]
    command += ["--rate", f"{case.mbps}Mbps", "--delay", f"{case.delay_ms}ms"]
    command += ["--buffer", str(case.buffer), "--duration", f"{SECONDS}s"]
    guest = "ulimit -t 10; exec nice -n -15"
    command += ["--server", f"{guest} iperf3 -s -1", "--client", f"{guest} {client}"]
    for _ in range(TRIES):
        runs = runs_of(command + (["--ecn"] if case.ecn else []))
        # `live` warns when over 1% of the packets were late. Such a run is no oracle.
        if not any("keep up" in warning for warning in runs[0].get("warnings", [])):
            return figures_of(runs)
    sys.exit(f"{case}: the machine is too busy to emulate the link")


def scenario(case: Case) -> dict[str, Any]:
    marks = {"ecn": case.ecn} if case.ecn and case.aqm != "droptail" else {}
    # iperf3 spends three round trips on its control connection, opens its flows one after
    # another, and then starts them together.
    start_ms = (3 + case.flows) * 2 * case.delay_ms
    flows = {"type": "tcp", "stack": "linux", "cc": case.cc, "ecn": case.ecn, "flows": case.flows}
    timing = {"start": f"{start_ms}ms", "start_jitter": "1ms", "access_delay": 0, "sink_delay": 0}
    return {
        "duration": f"{SECONDS}s",
        "seeds": SEEDS,
        "aqm": {"name": case.aqm, **marks},
        "links": {"rate": f"{case.mbps}Mbps", "delay": f"{case.delay_ms}ms", "buffer": case.buffer},
        "traffic": {**flows, **timing, "access_rate": "10Gbps"},
    }


def simulate(program: str, case: Case) -> Figures:
    command = [program, "run", "-", "--engine", "model"]
    return figures_of(runs_of(command, json.dumps(scenario(case))))


def faults(linux: Figures, ours: Figures) -> list[str]:
    limits = {"throughput_mbps": (0.03, 0.0), "queue_mean": (0.15, 2.0), "signal_pct": (0.25, 0.1)}
    wanted, got = asdict(linux), asdict(ours)
    return [
        name
        for name, (share, floor) in limits.items()
        if abs(got[name] - wanted[name]) > max(share * wanted[name], floor)
    ]


def measure_all(program: str, cases: list[Case]) -> list[Row]:
    available = Path("/proc/sys/net/ipv4/tcp_available_congestion_control").read_text().split()
    if missing := sorted({case.cc for case in cases} - set(available)):
        sys.exit(f"this kernel lacks {' and '.join(missing)}; it has {', '.join(available)}")
    # The cores are compiled now, and not at real-time priority.
    for aqm in sorted({case.aqm for case in cases}):
        queue = {"arrival": 0.5, "departure": 0.5, "buffer": 20, "slots": 100}
        runs_of([program, "run", "-"], json.dumps({"aqm": aqm, "slotted": queue}))
    with ThreadPoolExecutor(LIVE_RUNS_AT_ONCE) as pool:
        return list(zip(cases, pool.map(lambda case: measure(program, case), cases), strict=True))


def save(path: Path, rows: list[Row]) -> None:
    records = [
        {"version": FORMAT_VERSION, **asdict(case), **asdict(figures)} for case, figures in rows
    ]
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(records[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(records)


def load(path: Path) -> list[Row]:
    def row(record: dict[str, str]) -> Row:
        if int(record["version"]) != FORMAT_VERSION:
            raise ValueError(f"version {record['version']} is not {FORMAT_VERSION}")
        link = (int(record[name]) for name in ["flows", "mbps", "delay_ms", "buffer"])
        case = Case(record["cc"], record["aqm"], record["ecn"] == "True", *link)
        return case, Figures(*(float(record[field.name]) for field in fields(Figures)))

    try:
        with path.open(newline="") as file:
            return [row(record) for record in csv.DictReader(file)]
    except (OSError, KeyError, TypeError, ValueError, csv.Error) as error:
        sys.exit(f"{path}: cannot read the stored rows: {error!r}")


def compare(program: str, rows: list[Row]) -> bool:
    print(f"{'Linux, then the simulator':49} {'Mb/s':>11} {'queue':>15} {'drops+marks %':>15}")
    agreeing = 0
    for case, linux in rows:
        ours = simulate(program, case)
        wrong = faults(linux, ours)
        agreeing += not wrong
        print(
            f"{case!s:49} {linux.throughput_mbps:5.2f} {ours.throughput_mbps:5.2f} "
            f"{linux.queue_mean:7.1f} {ours.queue_mean:7.1f} "
            f"{linux.signal_pct:7.2f} {ours.signal_pct:7.2f}  "
            + (f"differs in {', '.join(wrong)}" if wrong else "agrees")
        )
    print(f"{agreeing} of {len(rows)} agree")
    return bool(rows) and agreeing >= LEAST_SHARE * len(rows)


def main() -> int:
    parser = argparse.ArgumentParser(description="Compares `stack: linux` with Linux.")
    parser.add_argument("program", help="the aqm-cosim binary")
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("--seed", type=int, help="draw 24 cases and measure them (needs root)")
    source.add_argument("--stored", type=Path, help="use the rows that --save wrote")
    parser.add_argument("--save", type=Path, help="write what Linux did to this CSV file")
    args = parser.parse_args()
    rows = load(args.stored) if args.stored else measure_all(args.program, draw(args.seed))
    if args.save:
        save(args.save, rows)
    return 0 if compare(args.program, rows) else 1


if __name__ == "__main__":
    sys.exit(main())
