"""Fixed-point golden models of active queue management, for hardware test benches."""

import builtins
from collections.abc import Iterable
from typing import Any, Literal, SupportsIndex, TypeAlias, final

from typing_extensions import Buffer

__version__: str

_Setting: TypeAlias = str | float | bool
_Time: TypeAlias = str | float
_EcnWord: TypeAlias = Literal["not-ect", "ect0", "ect1", "ce"]
_Ecn: TypeAlias = _EcnWord | int | None
_Verdict: TypeAlias = Literal["pass", "mark", "drop"]
_Cause: TypeAlias = Literal["early", "forced", "overflow"] | None

def algorithms() -> list[str]:
    """The names of the algorithms."""

def stress(name: str, events: float, *, seed: int = 1) -> Stress:
    """The beats of `aqm-cosim verify`, each with its expected response, as integers."""

@final
class Stress:
    """An iterator of beats with their expected responses."""

    def __iter__(self) -> Stress: ...
    def __next__(self) -> tuple[int, int]: ...

@final
class Packet:
    """What a core knows of a packet."""

    def __new__(cls, length: int, *, hash: int = 0, ecn: _Ecn = None) -> Packet: ...
    @property
    def length(self) -> int: ...
    @property
    def hash(self) -> int: ...
    @property
    def ecn(self) -> _EcnWord: ...

@final
class Beat:
    """All that happens at a queue in one clock. `now` and `sojourn` are microseconds."""

    def __new__(
        cls,
        *,
        arrival: Packet | None = None,
        departure: Packet | None = None,
        packets: int = 0,
        bytes: int = 0,
        now: int = 0,
        sojourn: int = 0,
        queue: int = 0,
        full: bool = False,
        tick: bool = False,
        commit: bool = False,
        idle: bool = False,
    ) -> Beat: ...
    @staticmethod
    def from_int(bits: SupportsIndex) -> Beat: ...
    @staticmethod
    def write(address: int, value: int) -> Beat: ...
    @staticmethod
    def reset() -> Beat: ...
    @property
    def is_reset(self) -> bool: ...
    @property
    def written(self) -> tuple[int, int] | None: ...
    @property
    def arrival(self) -> Packet | None: ...
    @property
    def departure(self) -> Packet | None: ...
    @property
    def packets(self) -> int: ...
    @property
    def bytes(self) -> int: ...
    @property
    def now(self) -> int: ...
    @property
    def sojourn(self) -> int: ...
    @property
    def queue(self) -> int: ...
    @property
    def full(self) -> bool: ...
    @property
    def tick(self) -> bool: ...
    @property
    def commit(self) -> bool: ...
    @property
    def idle(self) -> bool: ...
    def __index__(self) -> int: ...

@final
class Decision:
    """What a core rules on one packet."""

    @property
    def verdict(self) -> _Verdict: ...
    @property
    def cause(self) -> _Cause: ...
    @property
    def hits_head(self) -> bool: ...

@final
class Response:
    """The answer to one beat."""

    @staticmethod
    def from_int(bits: int) -> Response: ...
    @property
    def verdict(self) -> _Verdict:
        """The verdict on the arrival, or if that passes, on the departure."""

    @property
    def cause(self) -> _Cause: ...
    @property
    def arrival(self) -> Decision: ...
    @property
    def departure(self) -> Decision: ...
    @property
    def to_queue(self) -> int: ...
    @property
    def next_queue(self) -> int: ...
    @property
    def average(self) -> int: ...
    @property
    def probability(self) -> float: ...
    @property
    def detail(self) -> int: ...
    def __index__(self) -> int: ...

@final
class Model:
    """An algorithm's golden model, which has already taken its `writes`.

    The keywords are `rate`, `buffer`, `size`, `seed` and the algorithm's parameters.
    """

    def __new__(cls, name: str, **settings: _Setting) -> Model: ...
    @property
    def name(self) -> str: ...
    @property
    def parameters(self) -> dict[str, str]: ...
    @property
    def writes(self) -> list[int]:
        """The beats that set a core up."""

    def step(self, beat: SupportsIndex) -> int:
        """Answers a 256-bit beat with the 128-bit response."""

    def step_many(self, beats: Iterable[SupportsIndex]) -> list[int]:
        """Answers each beat in turn."""

    def step_bytes(self, beats: Buffer) -> builtins.bytes:
        """Answers a batch: 32 bytes a beat in, 16 bytes a response out, lowest byte first."""

    def arrival(
        self,
        *,
        packets: int,
        bytes: int,
        length: int,
        hash: int = 0,
        ecn: _Ecn = None,
        now: int = 0,
        full: bool | None = None,
    ) -> Response:
        """Decides on a packet that arrives behind this backlog, at `now` microseconds."""

    def departure(
        self,
        *,
        packets: int,
        bytes: int,
        length: int,
        sojourn: int,
        now: int,
        hash: int = 0,
        ecn: _Ecn = None,
        queue: int = 0,
    ) -> Response:
        """Decides on a packet that leaves at `now`, after `sojourn` microseconds."""

@final
class QueuedPacket:
    """A packet that has left a Queue, on the link or by a drop."""

    @property
    def packet(self) -> Packet: ...
    @property
    def payload(self) -> Any: ...
    @property
    def arrived(self) -> float: ...
    @property
    def marked(self) -> bool: ...
    @property
    def cause(self) -> _Cause: ...

@final
class Outcome:
    """What one call of a Queue did."""

    @property
    def beats(self) -> list[tuple[int, int]]:
        """Each beat that the queue sent, with the model's response."""

    @property
    def dropped(self) -> list[QueuedPacket]: ...
    @property
    def sent(self) -> QueuedPacket | None: ...

@final
class Queue:
    """A buffer with its timers, managed by a golden model. Times are nanoseconds, or text."""

    def __new__(cls, name: str, **settings: _Setting) -> Queue: ...
    @property
    def writes(self) -> list[int]: ...
    @property
    def packets(self) -> int: ...
    @property
    def bytes(self) -> int: ...
    @property
    def next_timer(self) -> float | None: ...
    def arrive(
        self, time: _Time, length: int, *, hash: int = 0, ecn: _Ecn = None, payload: object = None
    ) -> Outcome:
        """Offers a packet."""

    def depart(self, time: _Time) -> Outcome:
        """Takes the next packet. Call it whenever the link is free, also if nothing waits."""

    def advance(self, time: _Time) -> Outcome:
        """Sends the beats of the timers that are due."""
