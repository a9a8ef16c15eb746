//! RED's decision: signals spaced evenly by counting the arrivals since the last one.

use super::average::NS2;
use super::ramp::Probability;
use crate::{Beat, Bin, Bins, Decision, Lfsr, Param, Probe, Register, Registers};

pub const ECN: Param = Param::switch(
    "ecn",
    "mark ECN-capable packets in place of an early drop",
    false,
);
pub const MARKING: Register = Register::new(3, "ecn", 1, "flag", "ecn");

pub const WAIT: Param = Param::switch(
    "wait",
    "ns-2's spacing: gaps of 1/p to 2/p arrivals, in place of 1 to 1/p",
    false,
);
pub const WAITS: Register = Register::new(30, "wait", 1, "flag", "wait");

/// The low half of the `detail` probe.
pub const COUNT: (Probe, u32) = (Probe::whole("count"), 16);

pub const BELOW: Bin = Bin::new(2, "below the band");
pub const ABOVE: Bin = Bin::new(3, "above the band");
pub const CERTAIN: Bin = Bin::new(4, "count times probability reached 1");
pub const SPARED: Bin = Bin::new(5, "spared by a queue of 1 or less");
pub const WAITING: Bin = Bin::new(11, "waiting for count times probability to reach 1");

pub const DECISIONS: &[Decision] = &[
    Decision::PASS,
    Decision::EARLY_MARK,
    Decision::EARLY_DROP,
    Decision::FORCED_DROP,
    Decision::OVERFLOW,
];

/// Where the average stands on a curve.
#[derive(Clone, Copy)]
pub enum Zone {
    Below,
    Band(Probability),
    Above,
}

impl Zone {
    /// The probability probe, Q1.31.
    #[inline]
    pub fn probe(self) -> u32 {
        match self {
            Self::Below => 0,
            Self::Band(probability) => probability.to_bits() << 15,
            Self::Above => 1 << 31,
        }
    }
}

/// How a member of the family counts.
#[derive(Clone, Copy)]
pub struct Counting {
    /// The count after a forced drop.
    pub above: u16,
    /// Whether it has the [`WAITS`] register.
    pub can_wait: bool,
}

impl Counting {
    pub const RED: Self = Self {
        above: 1,
        can_wait: false,
    };
}

#[derive(Clone, Default)]
pub struct Spacing {
    pub random: Lfsr,
    /// The paper's `count` as the next arrival in the band will see it, so its -1 is 0 here.
    pub count: u16,
}

impl Spacing {
    /// Decides on the beat's arrival, if it has one. A probability is at most 1.
    #[inline]
    pub fn step(
        &mut self,
        registers: &Registers,
        beat: &Beat,
        zone: Zone,
        counting: Counting,
        bins: &mut Bins,
    ) -> Decision {
        if !beat.has(Beat::ARRIVAL) {
            return Decision::PASS;
        }
        let draw = self.random.draw();
        let ns2 = registers.is_set(NS2);
        let spared = ns2 && bins.note(SPARED, beat.packets <= 1);
        let (decision, count) = match if spared { Zone::Below } else { zone } {
            Zone::Below => {
                bins.note(BELOW, true);
                (Decision::PASS, 0)
            }
            Zone::Above => {
                bins.note(ABOVE, true);
                (Decision::FORCED_DROP, counting.above)
            }
            // ns-2 passes the first arrival in the band and counts it, so the second sees 2.
            Zone::Band(_) if ns2 && self.count == 0 => (Decision::PASS, 2),
            Zone::Band(probability) => {
                // u < p/(1 - count*p), multiplied out: u*(1 - count*p) < p, all in Q.32.
                let p = i64::from(probability.to_bits());
                let rest = (1 << 16) - i64::from(self.count) * p;
                // `wait` has 2 in place of the 1, and no signal until count*p reaches 1.
                let waits = counting.can_wait && registers.is_set(WAITS);
                let waiting = waits && bins.note(WAITING, rest > 0);
                bins.note(CERTAIN, rest <= 0);
                if !waiting && i64::from(draw) * (rest + (i64::from(waits) << 16)) < p << 16 {
                    (
                        Decision::early(registers.is_set(MARKING), beat.arrival.ecn),
                        1,
                    )
                } else {
                    (Decision::PASS, self.count.saturating_add(1))
                }
            }
        };
        self.count = count;
        if beat.has(Beat::FULL) {
            Decision::OVERFLOW
        } else {
            decision
        }
    }
}
