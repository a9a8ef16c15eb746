"""A cocotb bench that holds a RED core to the golden model. Run this file to run it on Icarus.

usage: test_red.py [SOURCE]
"""

import random
import sys
from collections import deque
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import cocotb
from aqm_cosim import Beat, Queue, Response, stress
from cocotb.clock import Clock
from cocotb.triggers import RisingEdge
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

DECISIONS = 0xFFFF_FFFF  # The core has no probes, so only these bits of a response count.


async def reset(dut: Any) -> None:
    dut.rst_ni.value = 0
    await RisingEdge(dut.clk_i)
    dut.rst_ni.value = 1


async def check(dut: Any, vectors: Iterable[tuple[int, int]]) -> None:
    """Sends each beat, and compares each response with the one that is expected."""
    due: deque[tuple[int, int]] = deque()

    async def clock() -> None:
        await RisingEdge(dut.clk_i)
        if dut.out_valid_o.value:
            beat, expected = due.popleft()
            got = int(dut.out_response_o.value)
            assert got & DECISIONS == expected & DECISIONS, (
                f"{Beat.from_int(beat)} got {Response.from_int(got).arrival}, "
                f"not {Response.from_int(expected).arrival}"
            )

    Clock(dut.clk_i, 4, unit="ns").start()
    dut.in_valid_i.value = 0
    dut.out_ready_i.value = 1
    await reset(dut)
    for beat, expected in vectors:
        if Beat.from_int(beat).is_reset:
            while due:
                await clock()
            await reset(dut)
            continue
        due.append((beat, expected))
        dut.in_beat_i.value = beat
        dut.in_valid_i.value = 1
        await clock()
        while not dut.in_ready_o.value:
            await clock()
        dut.in_valid_i.value = 0
    while due:
        await clock()


def overload() -> Iterator[tuple[int, int]]:
    """The beats of a 10 Gb/s queue that is offered half as much again as it can send."""
    queue = Queue("red", rate="10Gbps", buffer=200, min=20, max=60, weight=1 / 32)
    yield from ((write, 0) for write in queue.writes)
    draw = random.Random(1)
    for now in range(0, 2_000_000, 1200):  # 1,500 bytes take 1,200 ns.
        for _ in range(draw.randint(0, 3)):
            yield from queue.arrive(now, 1500).beats
        yield from queue.depart(now).beats


@cocotb.test(timeout_time=10, timeout_unit="ms")
async def under_stress(dut: Any) -> None:
    await check(dut, stress("red", 10_000))


@cocotb.test(timeout_time=10, timeout_unit="ms")
async def under_overload(dut: Any) -> None:
    await check(dut, overload())


if __name__ == "__main__":
    example = Path(__file__).parent.parent / "own_rtl"
    source = Path(sys.argv[1]) if len(sys.argv) > 1 else example / "plain_red.v"
    runner = get_runner("icarus")
    runner.build(
        sources=[source],
        includes=[example / "include"],
        hdl_toplevel="plain_red",
        timescale=("1ns", "1ps"),
        always=True,
    )
    tests, failures = get_results(runner.test(test_module="test_red", hdl_toplevel="plain_red"))
    sys.exit(tests == 0 or failures > 0)
