"""Beats a second from Python, beside the Rust model on the same stress. One thread each.

usage: speed.py MODEL_SPEED, the path of the Rust peer
"""

import subprocess
import sys
import time
from collections.abc import Callable

from aqm_cosim import Beat, Model, algorithms, stress

EVENTS = 100_000
TRIES = 9  # The peer takes the best of as many.


def rate(name: str, work: Callable[[Model], object]) -> float:
    """Millions of beats a second, in the best try."""

    def seconds() -> float:
        model = Model(name)
        model.step(Beat.reset())
        start = time.perf_counter()
        work(model)
        return time.perf_counter() - start

    return EVENTS / min(seconds() for _ in range(TRIES)) / 1e6


def measure(name: str, peer: str) -> None:
    beats = [beat for beat, _ in stress(name, EVENTS)]
    batch = b"".join(beat.to_bytes(32, "little") for beat in beats)

    def steps(model: Model) -> None:
        for beat in beats:
            model.step(beat)

    def arrivals(model: Model) -> None:
        for _ in range(EVENTS):
            _ = model.arrival(packets=40, bytes=60000, length=1500).verdict

    rust = EVENTS / float(subprocess.check_output([peer, name, str(EVENTS)])) / 1e6
    in_bytes = rate(name, lambda model: model.step_bytes(batch))
    others = [rate(name, work) for work in (lambda model: model.step_many(beats), steps, arrivals)]
    cells = "".join(f"{figure:12.1f}" for figure in others)
    print(f"{name:10}{rust:12.1f}{in_bytes:12.1f}{in_bytes / rust:12.2f}{cells}", flush=True)


def main() -> None:
    titles = ("Rust", "step_bytes", "of Rust", "step_many", "step", "arrival")
    print(f"{'million/s':10}" + "".join(f"{title:>12}" for title in titles))
    for name in algorithms():
        measure(name, sys.argv[1])


if __name__ == "__main__":
    main()
