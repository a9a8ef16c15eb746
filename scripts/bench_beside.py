#!/usr/bin/env python3
"""Times this program beside another build of it, such as a release. docs/performance.md has the method.

Each `Row` is one piece of work, with a command for the other build and one or more for this one.
The commands take turns, and each turn gives a `Cost`.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Results = dict[str, Any]
LANES = ["--simulator", "lanes"]
# The dumbbell of `make bench-network`.
DUMBBELL = """
duration: 800s
aqm: { name: red, min: 100, max: 300, max_p: 0.1, weight: 0.002, rules: ns2 }
links: [{ rate: 20Mbps, delay: 20ms, buffer: 600 }]
traffic:
  - { type: tcp, flows: 250, max_window: 20, delayed_ack: false, start_jitter: 0.1s,
      access_delay: 10ms, sink_delay: 10ms }
"""


@dataclass(frozen=True)
class Cost:
    processor_seconds: float
    peak_megabytes: float
    results: Results


@dataclass(frozen=True)
class Row:
    title: str
    arguments: list[str]
    # What this build adds to the arguments, by the name of each of its contenders.
    variants: dict[str, list[str]]
    # With this, the figure is millions of what it counts a second, and otherwise seconds.
    count: Callable[[Results], int] | None = None
    remark: Callable[[Results], str] = lambda _: ""
    is_cold: bool = False
    # Short turns follow the drift of a shared machine better, and need more rounds.
    rounds: int = 3


def run(command: list[str], is_cold: bool = False) -> Cost:
    """The time is that of all threads, and of the tools that the program starts."""
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | ({"AQM_COSIM_CACHE": f"{folder}/cache"} if is_cold else {})
        log, results = Path(folder, "log"), Path(folder, "results.json")
        with log.open("w") as output:
            whole = [*command, "--jobs", "1", "--json", str(results)]
            child = subprocess.Popen(whole, stdout=output, stderr=output, cwd=folder, env=environment)
            _, status, usage = os.wait4(child.pid, 0)
        if status != 0:
            sys.exit(f"{' '.join(command)} failed:\n{log.read_text()}")
        return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, json.loads(results.read_text()))


def printed(*command: str) -> Any:
    return json.loads(subprocess.run([*command, "--json", "-"], stdout=subprocess.PIPE, check=True).stdout)


def cores_of(program: str) -> list[str]:
    """The first column of the table that `list` starts with."""
    listing = subprocess.run([program, "list"], stdout=subprocess.PIPE, text=True, check=True).stdout
    return [line.split()[0] for line in listing.split("\n\n")[0].splitlines()[1:]]


def decisions(results: Results) -> int:
    return sum(each["decisions"] for each in results["runs"])


def arrivals(results: Results) -> int:
    return sum(each["links"][0]["arrivals"] for each in results["runs"])


def mutants(results: Results) -> str:
    score = next(each["mutation"] for each in results["runs"] if each.get("mutation"))
    return f"{score['caught']} caught, {len(score['equivalent'])} equivalent, {len(score['survivors'])} survived"


def slotted(seeds: int, slots: int) -> list[str]:
    """The queue of `aqm-cosim bench`."""
    changes = [f"seeds={seeds}", "slotted.arrival=0.93", f"slotted.slots={slots}"]
    return ["run", "slotted", "--aqm", "red", *(word for change in changes for word in ("--set", change))]


def compare(row: Row, program: str, other: str, rounds: int | None) -> None:
    commands = {"the other build": [other, *row.arguments]}
    commands |= {name: [program, *row.arguments, *more] for name, more in row.variants.items()}
    if not row.is_cold:
        for command in commands.values():
            run(command)
    turns = [[run(command, row.is_cold) for command in commands.values()] for _ in range(rounds or row.rounds)]

    def speed(cost: Cost) -> float:
        return (row.count(cost.results) / 1e6 if row.count else 1) / cost.processor_seconds

    print(row.title)
    for at, name in enumerate(commands):
        median = statistics.median(speed(turn[at]) for turn in turns)
        figure = f"{median:6.2f} million/s" if row.count else f"{1 / median:6.2f} s        "
        ratios = [speed(turn[at]) / speed(turn[0]) for turn in turns]
        ratio = f"{statistics.median(ratios):.2f} times as fast ({min(ratios):.2f} to {max(ratios):.2f})"
        print(f"  {name:<16}{figure}  {ratio if at else '':<36}{row.remark(turns[0][at].results)}".rstrip())


def clocks(program: str, rounds: int) -> None:
    results = printed(program, "bench", "--aqm", "all", "--events", "1e5", "--rounds", str(rounds), *LANES)
    ratios = [core["lanes_over_verilator"] for core in results["clocks"]]
    print(f"Clocks in {results['lanes']} lanes over Verilator's, on {len(ratios)} cores")
    print(f"  median {statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})")


def cpp_loop(program: str) -> None:
    speeds = printed(program, "bench", *LANES)["rows"][0]["contenders"]
    ratio = next(speed["over_cpp_loop"] for speed in speeds if speed["contender"] == "lanes")
    print(f"Checked decisions of 8 seeds in lanes over the C++ loop's\n  {ratio:.2f}")


def memory(program: str) -> None:
    stress = ["verify", "--aqm", "red", "--block", "none", "--events"]
    works = {
        "8 seeds": [slotted(8, 10**5), slotted(8, 10**7)],
        "stress": [[*stress, "1e6"], [*stress, "3e7"]],
    }
    print("Peak memory of one job")
    for simulator, more in {"Verilator": [], "lanes": LANES}.items():
        for name, (short, long) in works.items():
            # A compiler's memory would count, so the first run only fills the cache.
            _, *costs = (run([program, *arguments, *more]) for arguments in (short, short, long))
            peaks = (f"{cost.peak_megabytes:.0f} MB for {decisions(cost.results):,} decisions" for cost in costs)
            print(f"  {name + ', ' + simulator:<20}{'; '.join(peaks)}")


def main() -> None:
    names = ["verify", "clocks", "seeds", "loop", "mutate", "tcp", "memory"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=os.path.abspath)
    parser.add_argument("other", type=os.path.abspath)
    parser.add_argument("--rounds", type=int, choices=range(1, 100), metavar="N")
    parser.add_argument("--only", nargs="+", choices=names, default=names)
    options = parser.parse_args()
    program, other, rounds = options.program, options.other, options.rounds
    for path in (program, other):
        if not (os.path.isfile(path) and os.access(path, os.X_OK)):
            parser.error(f"{path} is not a program")

    cores = cores_of(other)
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as dumbbell:
        print(DUMBBELL, file=dumbbell, flush=True)
        rows = {
            "verify": Row(
                f"verify --block none, on the other build's {len(cores)} cores",
                ["verify", "--block", "none", "--aqm", ",".join(cores)],
                {"Verilator": [], "lanes": LANES},
                remark=lambda results: f"{decisions(results):,} decisions",
            ),
            "seeds": Row(
                "Checked decisions of 8 seeds of a slotted RED queue",
                slotted(8, 3 * 10**6),
                {"Verilator": [], "lanes": LANES},
                count=decisions,
            ),
            "mutate": Row(
                "verify --aqm red --mutate 200, with an empty cache",
                ["verify", "--aqm", "red", "--mutate", "200"],
                {"this build": []},
                remark=mutants,
                is_cold=True,
            ),
            "tcp": Row(
                "Bottleneck arrivals of 250 TCP flows, with the model alone",
                ["run", dumbbell.name, "--engine", "model"],
                {"this build": []},
                count=arrivals,
                remark=lambda results: f"{arrivals(results):,} arrivals",
                rounds=15,
            ),
        }
        alone: dict[str, Callable[[], None]] = {
            "clocks": lambda: clocks(program, rounds or 3),
            "loop": lambda: cpp_loop(program),
            "memory": lambda: memory(program),
        }
        for name in options.only:
            if name in rows:
                compare(rows[name], program, other, rounds)
            else:
                alone[name]()
            sys.stdout.flush()


if __name__ == "__main__":
    main()
