//! The decision of most controllers: signal each packet with one probability, independently.

use crate::{Decision, Ecn, Lfsr, Param, Registers};

pub const ECN: Param = Param::switch(
    "ecn",
    "mark ECN-capable packets in place of an early drop",
    false,
);

/// What an arrival can get from [`Chance::decide`].
pub const DECISIONS: &[Decision] = &[
    Decision::PASS,
    Decision::EARLY_MARK,
    Decision::EARLY_DROP,
    Decision::OVERFLOW,
];

#[derive(Clone, Default)]
pub struct Chance(Lfsr);

impl Chance {
    /// Follows a register write, for the seed.
    pub fn written(&mut self, registers: &Registers, address: u8) {
        self.0.written(registers, address);
    }

    /// Draws u, even if the buffer is full, and signals when u < p. `probability` is Q1.16.
    #[inline]
    pub fn decide(&mut self, probability: u32, marking: bool, ecn: Ecn, full: bool) -> Decision {
        let chosen = u32::from(self.0.draw()) < probability;
        match (full, chosen) {
            (true, _) => Decision::OVERFLOW,
            (_, true) => Decision::early(marking, ecn),
            _ => Decision::PASS,
        }
    }
}
