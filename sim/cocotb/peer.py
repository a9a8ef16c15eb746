"""The cocotb yardstick for `aqm-cosim bench --cocotb`.

usage: peer.py MODULE BEATS RESPONSES SOURCE...

It is written for speed, as far as cocotb allows: the clock is the simulator's, one coroutine both
drives and samples, handles are looked up once, and the model is compiled with -O3. It only stores
the responses, and only the loop is timed. The file RESPONSES starts with the nanoseconds taken,
of wall time and of processor time.
"""

import os
import sys
import time
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import FallingEdge
from cocotb_tools.runner import get_runner

BEAT_BYTES = 32
RESPONSE_BYTES = 16


@cocotb.test()
async def stream(core: Any) -> None:
    raw = Path(os.environ["BEATS"]).read_bytes()
    beats = [int.from_bytes(raw[at : at + BEAT_BYTES], "little") for at in range(0, len(raw), BEAT_BYTES)]
    beat, ready, valid, response = core.in_beat_i, core.in_ready_o, core.out_valid_o, core.out_response_o
    edge = FallingEdge(core.clk_i)
    core.in_valid_i.value = 0
    core.out_ready_i.value = 1
    core.rst_ni.value = 0
    Clock(core.clk_i, 4, "ns", impl="gpi").start()
    for _ in range(2):
        await edge
    core.rst_ni.value = 1
    core.in_valid_i.value = 1

    sent = 0
    responses: list[int] = []
    start, processor_start = time.perf_counter_ns(), time.process_time_ns()
    while len(responses) < len(beats):
        if valid.value:
            responses.append(int(response.value))
        if sent == len(beats):
            core.in_valid_i.value = 0
        else:
            beat.value = beats[sent]
            sent += bool(ready.value)
        await edge
    elapsed, processor = time.perf_counter_ns() - start, time.process_time_ns() - processor_start

    answers = b"".join(value.to_bytes(RESPONSE_BYTES, "little") for value in responses)
    Path(os.environ["RESPONSES"]).write_bytes(elapsed.to_bytes(8, "little") + processor.to_bytes(8, "little") + answers)


def main(module: str, beats: str, responses: str, *sources: str) -> None:
    runner = get_runner("verilator")
    # cocotb hands its own PYTHONPATH to make, which breaks any other Python.
    os.environ["MAKEFLAGS"] = f"OPT_FAST=-O3 OPT_GLOBAL=-O3 PYTHON3={sys.executable}"
    runner.build(sources=sources, hdl_toplevel=module, timescale=("1ns", "1ps"), build_args=["-O3", "-Wno-fatal"])
    files = {"BEATS": os.path.abspath(beats), "RESPONSES": os.path.abspath(responses)}
    runner.test(hdl_toplevel=module, test_module=Path(__file__).stem, extra_env=files)


if __name__ == "__main__":
    main(*sys.argv[1:])
