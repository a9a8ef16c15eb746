"""The package against the command. AQM_COSIM names the program, and VECTORS a folder of its
vectors for each algorithm."""

import array
import ast
import os
import random
import subprocess
import unittest
from collections import Counter
from pathlib import Path

import aqm_cosim
from aqm_cosim import Beat, Model, Packet, Queue, Response, algorithms, stress


def vectors(name):
    folder = Path(os.environ["VECTORS"], name)
    files = (folder / "beats.hex", folder / "expected.hex")
    return [[int(word, 16) for word in file.read_text().split()] for file in files]


def fresh(name):
    model = Model(name)
    model.step(Beat.reset())
    return model


class SameAsRust(unittest.TestCase):
    def test_it_has_every_algorithm(self):
        self.assertCountEqual(algorithms(), os.listdir(os.environ["VECTORS"]))

    def test_single_beats_batches_and_stress(self):
        for name in algorithms():
            with self.subTest(name):
                beats, expected = vectors(name)
                self.assertTrue(list(map(fresh(name).step, beats)) == expected)
                self.assertTrue(fresh(name).step_many(iter(beats)) == expected)
                batch = b"".join(beat.to_bytes(32, "little") for beat in beats)
                answers = b"".join(word.to_bytes(16, "little") for word in expected)
                for buffer in (batch, bytearray(batch), array.array("I", batch)):
                    self.assertTrue(fresh(name).step_bytes(buffer) == answers)
                self.assertTrue(list(stress(name, len(beats), seed=3)) == [*zip(beats, expected)])

    def test_a_new_model_has_taken_its_writes(self):
        for name in algorithms():
            new, by_hand = Model(name, seed=9), fresh(name)
            self.assertEqual(set(by_hand.step_many(new.writes)) - {0}, set())
            beats = [beat for beat in vectors(name)[0] if beat & 0xC0 == 0]
            self.assertTrue(new.step_many(beats) == by_hand.step_many(beats), name)

    def test_any_bits_are_a_beat(self):
        draw = random.Random(1)
        for name in algorithms():
            beats = [draw.getrandbits(256) & ~0x80 for _ in range(2000)] + [2**256 - 1]
            self.assertEqual(Model(name).step_many(beats)[-1], 0)


class ByField(unittest.TestCase):
    def test_a_beat_has_the_layout_of_the_contract(self):
        beat = Beat(
            arrival=Packet(1500, hash=7, ecn="ect0"),
            departure=Packet(64, ecn="ce"),
            queue=3,
            packets=40,
            bytes=60000,
            now=2**32 + 5,
            sojourn=2**40,
            tick=True,
        )
        low = 0x1A | 40 << 16 | 60000 << 32 | 5 << 64 | 0xFFFF_FFFF << 96
        high = 1500 << 128 | 7 << 160 | 2 << 176 | 64 << 192 | 3 << 240 | 3 << 248
        self.assertEqual(int(beat), low | high)
        self.assertEqual(Beat.from_int(low | high), beat)
        self.assertEqual(eval(repr(beat)), beat)
        self.assertEqual(Beat.from_int(Beat.write(4, 2**40)).written, (4, 2**40))

    def test_red_passes_marks_and_drops(self):
        model = Model("red", buffer=200, min=20, max=60, max_p=0.5, weight=1, ecn=True)

        def verdicts(packets, ecn):
            arrivals = range(200)
            backlog = {"packets": packets, "bytes": 1500 * packets, "length": 1500, "ecn": ecn}
            answers = (model.arrival(**backlog) for _ in arrivals)
            return {(answer.verdict, answer.cause) for answer in answers}

        self.assertEqual(verdicts(10, None), {("pass", None)})
        self.assertEqual(verdicts(40, "ect0"), {("pass", None), ("mark", "early")})
        self.assertEqual(verdicts(40, False), {("pass", None), ("drop", "early")})
        self.assertEqual(verdicts(100, "ect1"), {("drop", "forced")})
        self.assertEqual(verdicts(200, None), {("drop", "overflow")})
        halfway = model.arrival(packets=40, bytes=60000, length=1500)
        self.assertAlmostEqual(halfway.probability, 0.25, places=4)
        self.assertEqual(Response.from_int(int(halfway)).average, 40 << 16)

    def test_codel_drops_after_an_interval_of_high_delay(self):
        model = Model("codel", target="5ms", interval="100ms")
        late = {"packets": 50, "bytes": 75000, "length": 1500, "sojourn": 9000}
        times = range(0, 150_000, 7000)
        dropped = [now for now in times if model.departure(now=now, **late).verdict == "drop"]
        self.assertEqual(dropped, [105_000])


class Queues(unittest.TestCase):
    def test_every_packet_is_accounted_for_and_the_beats_replay(self):
        for name in algorithms():
            settings = {"rate": "10Mbps", "buffer": 50, "seed": 5}
            queue, outcomes = Queue(name, **settings), []
            for slot in range(1500):
                for payload in (2 * slot, 2 * slot + 1):
                    packet = {"hash": payload % 7, "ecn": payload % 3, "payload": payload}
                    outcomes.append(queue.arrive(slot * 800_000, 1000, **packet))
                outcomes.append(queue.depart(slot * 800_000))
            sent = [outcome.sent for outcome in outcomes if outcome.sent]
            dropped = [packet for outcome in outcomes for packet in outcome.dropped]
            payloads = {packet.payload for packet in sent + dropped}
            self.assertEqual(len(payloads), 3000 - queue.packets, name)
            self.assertEqual(len(payloads), len(sent) + len(dropped), name)
            self.assertTrue(all(packet.cause for packet in dropped) and len(dropped) > 1000, name)
            beats, expected = zip(*(pair for outcome in outcomes for pair in outcome.beats))
            model = Model(name, **settings)
            self.assertEqual(model.writes, queue.writes)
            self.assertTrue(tuple(model.step_many(beats)) == expected, name)

    def test_it_makes_ticks_commits_and_idle_beats(self):
        queue = Queue("pi", sample_rate="1kHz")
        self.assertEqual(queue.next_timer, 1e6)
        beats = [Beat.from_int(beat) for beat, _ in queue.advance("10.5ms").beats]
        self.assertEqual(Counter((b.tick, b.commit) for b in beats), {(1, 0): 10, (0, 1): 10})
        queue = Queue("red", rate="8Mbps", weight=0.25)
        for _ in range(20):
            queue.arrive(0, 1000)
        while queue.depart(0).sent:
            pass
        idle = [Beat.from_int(beat).idle for beat, _ in queue.advance("3.5ms").beats]
        self.assertEqual(idle, [True] * 3)
        with self.assertRaisesRegex(ValueError, "never fall"):
            queue.depart(1000)


class BadInput(unittest.TestCase):
    def test_the_messages_are_those_of_the_command(self):
        for name, key, value, flag in [
            ("rde", "min", 5, "aqm.min"),
            ("red", "min", "x", "aqm.min"),
            ("red", "max_p", 7, "aqm.max_p"),
            ("red", "rules", "ns3", "aqm.rules"),
            ("codel", "target", 5, "aqm.target"),
            ("red", "mni", 5, "aqm.mni"),
            ("red", "rate", "fast", "links.0.rate"),
            ("red", "rate", "500Gbps", "links.0.rate"),
            ("red", "buffer", 0, "links.0.buffer"),
        ]:
            with self.subTest(key), self.assertRaises(ValueError) as raised:
                Model(name, **{key: value})
            line = ["run", "red-overload", "--aqm", name, "--set", f"{flag}={value}"]
            command = subprocess.run(
                [os.environ["AQM_COSIM"], *line], capture_output=True, text=True, check=False
            )
            # A scenario's `aqm` has other keys beside the parameters.
            message = str(raised.exception).split(" Allowed: ")[0]
            self.assertIn(message, command.stderr)

    def test_what_is_no_beat_is_refused_and_changes_nothing(self):
        model, twin = Model("red"), Model("red")
        good = int(Beat(arrival=Packet(1000), packets=90))
        for bad, error in [(-1, ValueError), (2**256, ValueError), ("0", TypeError), (1.0, TypeError)]:
            self.assertRaises(error, model.step, bad)
            self.assertRaises(error, model.step_many, [good, bad])
        self.assertRaises(ValueError, model.step_bytes, bytes(33))
        self.assertRaisesRegex(ValueError, "packets", model.arrival, packets=-1, bytes=0, length=1)
        self.assertRaisesRegex(ValueError, "length", Packet, 2**20)
        self.assertRaisesRegex(ValueError, "ect0", Packet, 1, ecn="etc0")
        self.assertEqual(model.step(good), twin.step(good))


class Stubs(unittest.TestCase):
    def test_they_name_all_that_is_public_and_all_has_a_docstring(self):
        def declared(node):
            named = (ast.ClassDef, ast.FunctionDef)
            found = {each.name: each for each in node.body if isinstance(each, named)}
            return {name: each for name, each in found.items() if not name.startswith("_")}

        def check(node, owner):
            public = {name for name in vars(owner) if not name.startswith("_")} - {"aqm_cosim"}
            self.assertEqual(set(declared(node)), public)
            for name, each in declared(node).items():
                self.assertTrue(getattr(owner, name).__doc__, name)
                if isinstance(each, ast.ClassDef):
                    check(each, getattr(owner, name))

        check(ast.parse(Path(aqm_cosim.__file__).with_suffix(".pyi").read_text()), aqm_cosim)


if __name__ == "__main__":
    unittest.main()
