//! The random source of every core.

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
    pub(crate) fn first_draw(seed: u32) -> u16 {
        Self(seed).draw()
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
