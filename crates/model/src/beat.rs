//! What a queue tells a core. The layout is that of `beat_t` in `rtl/aqm_pkg.sv`.

use crate::units::{MICROSECOND, Picos};

/// The most packets that a buffer holds.
pub const MAX_PACKETS: u32 = 65_535;
/// The most bytes that a buffer holds.
pub const MAX_BYTES: u32 = 1 << 26;
/// The longest packet, in bytes.
pub const MAX_LENGTH: u32 = (1 << 20) - 1;

/// The ECN field of an IP header.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[repr(u8)]
pub enum Ecn {
    /// Not ECN-capable.
    #[default]
    NotEct = 0,
    /// ECN-capable, scalable (L4S).
    Ect1 = 1,
    /// ECN-capable, classic.
    Ect0 = 2,
    /// Already marked.
    Ce = 3,
}

impl Ecn {
    /// The field in the two lowest bits of `bits`.
    pub fn from_bits(bits: u8) -> Self {
        [Self::NotEct, Self::Ect1, Self::Ect0, Self::Ce][usize::from(bits & 3)]
    }

    /// Whether a mark can stand in for a drop.
    pub fn capable(self) -> bool {
        self != Self::NotEct
    }
}

/// What a core knows of a packet.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Packet {
    /// Bytes on the wire, up to [`MAX_LENGTH`].
    pub length: u32,
    /// Equal for packets of one flow.
    pub hash: u16,
    /// The ECN field.
    pub ecn: Ecn,
    /// For a departure, the low byte of the queue that it leaves. In an arrival's place is
    /// [`Beat::sojourn_fraction`].
    pub queue: u8,
}

/// All that happens at a queue in one clock, applied in the order of the flags below.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Beat {
    /// A sum of the constants below.
    pub flags: u8,
    /// For a write, the register. Otherwise see [`Beat::departure_queue`] and [`Beat::discards`].
    pub address: u8,
    /// Backlog after this beat's departure and before its arrival.
    pub packets: u16,
    /// The same backlog in bytes, up to [`MAX_BYTES`].
    pub bytes: u32,
    /// Microseconds, wrapping. For a write, the value's low half.
    pub time: u32,
    /// Microseconds that the departure waited, saturating. On a tick with no departure, the age of
    /// the oldest waiting packet. For a write, the value's high half.
    pub sojourn: u32,
    /// Meaningful with [`Beat::ARRIVAL`].
    pub arrival: Packet,
    /// Meaningful with [`Beat::DEPARTURE`].
    pub departure: Packet,
}

impl Beat {
    /// The result of the latest earlier tick's slow update takes effect.
    pub const COMMIT: u8 = 1 << 0;
    /// The sampling timer fires.
    pub const TICK: u8 = 1 << 1;
    /// The idle timer fires.
    pub const IDLE: u8 = 1 << 2;
    /// A packet is about to leave.
    pub const DEPARTURE: u8 = 1 << 3;
    /// A packet arrives.
    pub const ARRIVAL: u8 = 1 << 4;
    /// The arrival does not fit in the buffer.
    pub const FULL: u8 = 1 << 5;
    /// A register write. The flags above are ignored and the response is all zero.
    pub const WRITE: u8 = 1 << 6;
    /// The harness resets the core in place of sending this beat. The response is all zero.
    pub const RESET: u8 = 1 << 7;

    /// The bits of `address` that belong to a departure.
    const QUEUE_HIGH_BITS: u8 = 0b11;
    const DISCARD: u8 = 1 << 7;

    /// Whether any of `flags` is set.
    #[inline]
    pub fn has(&self, flags: u8) -> bool {
        self.flags & flags != 0
    }

    /// The queue that the departure leaves, for a core with a
    /// [`queue_mask`](crate::Register::queue_mask).
    #[inline]
    pub fn departure_queue(&self) -> u16 {
        u16::from_le_bytes([self.departure.queue, self.address & Self::QUEUE_HIGH_BITS])
    }

    /// Sets [`Beat::departure_queue`], which is below 1,024.
    #[inline]
    pub fn set_departure_queue(&mut self, queue: u16) {
        let [low, high] = queue.to_le_bytes();
        self.departure.queue = low;
        self.address = self.address & !Self::QUEUE_HIGH_BITS | high & Self::QUEUE_HIGH_BITS;
    }

    /// Whether the departure is not to be sent: the queue has dropped it to carry out
    /// [`Decision::EVICT`](crate::Decision::EVICT). Only a core that evicts may read this.
    #[inline]
    pub fn discards(&self) -> bool {
        self.address & Self::DISCARD != 0
    }

    /// Sets [`Beat::discards`].
    #[inline]
    pub fn set_discard(&mut self, discards: bool) {
        self.address = self.address & !Self::DISCARD | if discards { Self::DISCARD } else { 0 };
    }

    /// What [`Beat::sojourn`] was rounded down by, in 1/256 microseconds. It is zero unless
    /// [`Config::fine_sojourn`](crate::Config) asks for it.
    #[inline]
    pub fn sojourn_fraction(&self) -> u8 {
        self.arrival.queue
    }

    /// Sets [`Beat::sojourn_fraction`].
    #[inline]
    pub fn set_sojourn_fraction(&mut self, fraction: u8) {
        self.arrival.queue = fraction;
    }

    /// A write of `value` to the register at `address`.
    pub fn write(address: u8, value: u64) -> Self {
        Self {
            flags: Self::WRITE,
            address,
            time: value as u32,
            sojourn: (value >> 32) as u32,
            ..Self::default()
        }
    }

    /// A reset.
    pub fn reset() -> Self {
        Self {
            flags: Self::RESET,
            ..Self::default()
        }
    }

    /// The value of a write.
    pub fn value(&self) -> u64 {
        u64::from(self.sojourn) << 32 | u64::from(self.time)
    }

    /// The value of the RTL's `in_beat_i`, lowest word first.
    #[doc(hidden)]
    pub fn words(&self) -> [u32; 8] {
        let tail = |packet: &Packet| {
            u32::from(packet.hash) | (packet.ecn as u32) << 16 | u32::from(packet.queue) << 24
        };
        let head =
            u32::from(self.flags) | u32::from(self.address) << 8 | u32::from(self.packets) << 16;
        let (arrival, departure) = (&self.arrival, &self.departure);
        [
            head,
            self.bytes,
            self.time,
            self.sojourn,
            arrival.length,
            tail(arrival),
            departure.length,
            tail(departure),
        ]
    }

    /// The inverse of `words`. Reserved bits stay in the lengths and the backlog.
    #[doc(hidden)]
    #[inline]
    pub fn from_words(words: [u32; 8]) -> Self {
        let packet = |length, tail: u32| Packet {
            length,
            hash: tail as u16,
            ecn: Ecn::from_bits((tail >> 16) as u8),
            queue: (tail >> 24) as u8,
        };
        Self {
            flags: words[0] as u8,
            address: (words[0] >> 8) as u8,
            packets: (words[0] >> 16) as u16,
            bytes: words[1],
            time: words[2],
            sojourn: words[3],
            arrival: packet(words[4], words[5]),
            departure: packet(words[6], words[7]),
        }
    }

    /// The [`Beat::time`] of an instant.
    #[inline]
    #[doc(hidden)]
    pub fn time_of(now: Picos) -> u32 {
        (now / MICROSECOND) as u32
    }

    /// The [`Beat::sojourn`] of a wait.
    #[inline]
    #[doc(hidden)]
    pub fn sojourn_of(wait: Picos) -> u32 {
        u32::try_from(wait / MICROSECOND).unwrap_or(u32::MAX)
    }

    /// The [`Beat::sojourn_fraction`] of a wait.
    #[doc(hidden)]
    #[inline]
    pub fn sojourn_fraction_of(wait: Picos) -> u8 {
        (wait % MICROSECOND * 256 / MICROSECOND) as u8
    }
}
