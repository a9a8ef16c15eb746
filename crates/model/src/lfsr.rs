//! The random source of every core.

use std::sync::LazyLock;

use crate::{Register, Registers};

/// The register that restarts the generator, at the same address in every core that draws.
/// A run writes it from its seed; no parameter does.
pub const SEED: Register = Register::new(
    31,
    "seed",
    32,
    "bits",
    "restarts the random source; 0 acts as 1",
);

/// A Fibonacci LFSR with the primitive polynomial x^32 + x^30 + x^26 + x^25 + 1.
///
/// It leaps 16 steps for each draw, so successive draws share no bits. 16 is coprime to the period
/// 2^32 - 1, so the leaps visit every state but zero.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Lfsr(u32);

impl Default for Lfsr {
    fn default() -> Self {
        Self(1)
    }
}

impl Lfsr {
    /// Follows a register write.
    pub fn written(&mut self, registers: &Registers, address: u8) {
        if address == SEED.address {
            self.0 = registers.get(SEED).max(1);
        }
    }

    /// The draw that follows the state `seed`.
    fn first_draw(seed: u32) -> u16 {
        Self(seed).draw()
    }

    /// The high half of a seed, with a low half of zero, whose first draw is `wanted`. Each of its
    /// bits changes one bit of the draw and none below it.
    fn high_half_drawing(wanted: u16) -> u32 {
        (0..16).fold(0, |seed, bit| {
            seed | u32::from((Self::first_draw(seed) ^ wanted) >> bit & 1) << (16 + bit)
        })
    }

    /// The state one draw before `state`. A draw is linear in its seed, so each byte of it is solved
    /// for apart.
    fn before(state: u32) -> u32 {
        static HIGH_HALVES: LazyLock<[[u32; 256]; 2]> = LazyLock::new(|| {
            [0, 8].map(|shift| {
                std::array::from_fn(|byte| Lfsr::high_half_drawing((byte as u16) << shift))
            })
        });
        let low_half = state >> 16;
        let [low, high] = (state as u16 ^ Self::first_draw(low_half)).to_le_bytes();
        low_half | (HIGH_HALVES[0][usize::from(low)] ^ HIGH_HALVES[1][usize::from(high)])
    }

    /// A seed whose draw number `place`, from 1, is `wanted`. `noise` chooses among those.
    pub(crate) fn seed_drawing(wanted: u16, place: u32, noise: u32) -> u32 {
        let after = (noise | 1) << 16 | u32::from(wanted);
        (0..place).fold(after, |state, _| Self::before(state))
    }

    /// Leaps, and returns the 16 new bits: a uniform number in [0, 1), Q0.16.
    #[inline]
    pub fn draw(&mut self) -> u16 {
        // Bit n of the stream is b[n-32] ^ b[n-30] ^ b[n-26] ^ b[n-25]. Every lag is 16 or more, so
        // all the new bits follow from old ones at once.
        let old = self.0;
        let new = (old >> 16 ^ old >> 14 ^ old >> 10 ^ old >> 9) as u16;
        self.0 = old << 16 | u32::from(new);
        new
    }
}

/// The [`SEED`] of one core in a run: well mixed, and different for each `link`.
pub fn seed_for(run_seed: u64, link: usize) -> u32 {
    use rand::{Rng, SeedableRng};
    rand_xoshiro::SplitMix64::seed_from_u64(run_seed ^ (link as u64 + 1) << 48).next_u32()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seed_gives_any_draw_at_any_place() {
        for wanted in 0..=u16::MAX {
            let (mut registers, mut source) = (Registers::default(), Lfsr::default());
            let (place, noise) = (
                u32::from(wanted) % 3 + 1,
                u32::from(wanted).wrapping_mul(0x9e37_79b9),
            );
            registers.write(
                SEED.address,
                Lfsr::seed_drawing(wanted, place, noise).into(),
            );
            source.written(&registers, SEED.address);
            assert_eq!((0..place).map(|_| source.draw()).last(), Some(wanted));
        }
    }
}
