"""Writes bursts.pcap beside this file: 1,000 made-up UDP packets in five bursts, headers only."""

import random
import struct
from pathlib import Path

SNAP_LENGTH = 42
ETHERNET = bytes.fromhex("020000000002 020000000001 0800")
ADDRESSES = bytes([192, 0, 2, 1, 198, 51, 100, 1])


def headers(length: int, flow: int) -> bytes:
    """Ethernet, IPv4 and UDP. Every second flow is ECN-capable."""
    ecn = 2 * (flow % 2)
    start = struct.pack("!BBHHHBB", 0x45, ecn, length - 14, 0, 0x4000, 64, 17)
    checksum = -sum(struct.unpack("!9H", start + ADDRESSES)) % 0xFFFF
    udp = struct.pack("!4H", 50000 + flow, 9, length - 34, 0)
    return ETHERNET + start + struct.pack("!H", checksum) + ADDRESSES + udp


def main() -> None:
    draw = random.Random(1)
    capture = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, SNAP_LENGTH, 1)
    microseconds = 0
    for packet in range(1000):
        microseconds += 100_000 if packet % 200 == 0 else round(draw.expovariate(1 / 500))
        length = draw.choice([200, 1514, 1514])
        capture += struct.pack("<4I", *divmod(microseconds, 1_000_000), SNAP_LENGTH, length)
        capture += headers(length, draw.randrange(8))
    Path(__file__).with_name("bursts.pcap").write_bytes(capture)


if __name__ == "__main__":
    main()
