//! What a core answers. The layout is that of `response_t` in `rtl/aqm_pkg.sv`.

use std::fmt;

use crate::Ecn;

/// What happens to a packet.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    /// It goes on unchanged.
    Pass = 0,
    /// Its ECN field becomes CE.
    Mark = 1,
    /// It is discarded.
    Drop = 2,
}

/// Why a packet is marked or dropped.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    /// It is neither.
    None = 0,
    /// The algorithm's control law chose it.
    Early = 1,
    /// It is past a hard threshold.
    Forced = 2,
    /// The buffer is full.
    Overflow = 3,
}

/// A verdict (bits 1:0), its cause (3:2), whether it hits the head of a queue (4), and whether that
/// is a victim's (7). Bits 6:5 extend the queue numbers of a [`Response`].
///
/// It holds any byte, because faulty RTL can answer with any byte.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Decision(pub u8);

impl Decision {
    /// No signal. Also the decision for a packet that the beat does not have.
    pub const PASS: Self = Self(0);
    /// A mark by the control law.
    pub const EARLY_MARK: Self = Self::new(Verdict::Mark, Cause::Early);
    /// A drop by the control law.
    pub const EARLY_DROP: Self = Self::new(Verdict::Drop, Cause::Early);
    /// A mark past a hard threshold.
    pub const FORCED_MARK: Self = Self::new(Verdict::Mark, Cause::Forced);
    /// A drop past a hard threshold.
    pub const FORCED_DROP: Self = Self::new(Verdict::Drop, Cause::Forced);
    /// A drop for lack of room.
    pub const OVERFLOW: Self = Self::new(Verdict::Drop, Cause::Overflow);

    /// The arrival does not fit, but joins. The response's [`queue_to_serve`] is then a victim,
    /// whose front packets are [discarded](crate::Beat::discards) until the limits hold.
    ///
    /// [`queue_to_serve`]: Response::queue_to_serve
    pub const EVICT: Self = Self(Self::OVERFLOW.at_head().0 | Self::VICTIM);

    const HEAD: u8 = 1 << 4;
    const QUEUE_SHIFT: u32 = 5;
    const QUEUE_BITS: u8 = 0b11 << Self::QUEUE_SHIFT;
    const VICTIM: u8 = 1 << 7;

    const fn new(verdict: Verdict, cause: Cause) -> Self {
        Self(verdict as u8 | (cause as u8) << 2)
    }

    /// An early signal: a mark if marking is on and the packet can take one, otherwise a drop.
    #[inline]
    pub fn early(marking: bool, ecn: Ecn) -> Self {
        if marking && ecn.capable() {
            Self::EARLY_MARK
        } else {
            Self::EARLY_DROP
        }
    }

    /// The arrival joins, and the verdict falls on the front of the queue: a drop on the first
    /// packet, a mark on the first that is ECN-capable and not yet marked.
    #[must_use]
    pub const fn at_head(self) -> Self {
        Self(self.0 | Self::HEAD)
    }

    /// The verdict. The unused code 3 reads as a drop.
    #[inline]
    pub fn verdict(self) -> Verdict {
        match self.0 & 3 {
            0 => Verdict::Pass,
            1 => Verdict::Mark,
            _ => Verdict::Drop,
        }
    }

    /// The cause.
    #[inline]
    pub fn cause(self) -> Cause {
        match self.0 >> 2 & 3 {
            0 => Cause::None,
            1 => Cause::Early,
            2 => Cause::Forced,
            _ => Cause::Overflow,
        }
    }

    /// See [`Decision::at_head`].
    #[inline]
    pub fn hits_head(self) -> bool {
        self.0 & Self::HEAD != 0
    }

    /// Whether it is [`Decision::EVICT`].
    #[inline]
    pub fn evicts(self) -> bool {
        self.bare() == Self::EVICT
    }

    /// The decision without the bits of a queue number.
    #[inline]
    #[must_use]
    pub fn bare(self) -> Self {
        Self(self.0 & !Self::QUEUE_BITS)
    }

    /// The queue number whose low byte is `low`, and whose high bits are here.
    #[inline]
    fn queue(self, low: u8) -> u16 {
        u16::from_le_bytes([low, (self.0 & Self::QUEUE_BITS) >> Self::QUEUE_SHIFT])
    }

    #[inline]
    fn with_high_bits(self, queue: u16) -> Self {
        Self(self.bare().0 | ((queue >> 8) as u8) << Self::QUEUE_SHIFT & Self::QUEUE_BITS)
    }
}

impl fmt::Display for Decision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.evicts() {
            return write!(f, "evict");
        }
        let cause = ["", "early ", "forced ", "overflow "][self.cause() as usize];
        let head = if self.hits_head() { "head " } else { "" };
        let verdict = ["pass", "mark", "drop", "invalid verdict"][usize::from(self.0 & 3)];
        write!(f, "{cause}{head}{verdict}")
    }
}

/// The answer to one beat. Probes show the state after it, and are compared like the decisions.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Response {
    /// The decision on the arrival.
    pub arrival: Decision,
    /// The decision on the departure. After a drop the queue asks again with the next packet.
    pub departure: Decision,
    /// The low byte of [`Response::queue_to_join`].
    pub queue: u8,
    /// The low byte of [`Response::queue_to_serve`].
    pub next_queue: u8,
    /// First probe: the smoothed backlog, or the measure that the algorithm has in its place.
    pub average: u32,
    /// Second probe: the signalling probability, Q1.31.
    pub probability: u32,
    /// Third probe: more state, as the algorithm chooses.
    pub detail: u32,
}

impl Response {
    /// The queue that the arrival joins, where there are several.
    #[inline]
    pub fn queue_to_join(&self) -> u16 {
        self.arrival.queue(self.queue)
    }

    /// The queue to serve next, where there are several and any holds a packet. With
    /// [`Decision::EVICT`] it is the victim.
    #[inline]
    pub fn queue_to_serve(&self) -> u16 {
        self.departure.queue(self.next_queue)
    }

    /// The same decisions and probes, with these two queues. Both are below 1,024.
    #[inline]
    #[must_use]
    pub fn with_queues(self, to_join: u16, to_serve: u16) -> Self {
        Self {
            arrival: self.arrival.with_high_bits(to_join),
            departure: self.departure.with_high_bits(to_serve),
            queue: to_join as u8,
            next_queue: to_serve as u8,
            ..self
        }
    }

    /// The value of the RTL's `out_response_o`.
    #[inline]
    pub fn bits(&self) -> u128 {
        let decisions = u32::from_le_bytes([
            self.arrival.0,
            self.departure.0,
            self.queue,
            self.next_queue,
        ]);
        let words = [decisions, self.average, self.probability, self.detail];
        words
            .iter()
            .rev()
            .fold(0, |bits, word| bits << 32 | u128::from(*word))
    }

    /// The inverse of [`Response::bits`].
    pub fn from_bits(bits: u128) -> Self {
        let [arrival, departure, queue, next_queue, ..] = bits.to_le_bytes();
        Self {
            arrival: Decision(arrival),
            departure: Decision(departure),
            queue,
            next_queue,
            average: (bits >> 32) as u32,
            probability: (bits >> 64) as u32,
            detail: (bits >> 96) as u32,
        }
    }

    /// The probability probe as a real number.
    pub fn real_probability(&self) -> f64 {
        f64::from(self.probability) / f64::from(1u32 << 31)
    }
}
