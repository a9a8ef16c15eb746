//! The slotted queue's coin tosses, 64 slots at a time.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::net::description::Slotted;

/// The most slots in a [`Stretch`].
pub(super) const WORD: u32 = u64::BITS;

/// Successive slots, one to a bit from the lowest. Bits past the last slot are zero.
#[derive(Clone, Copy, Default)]
pub(super) struct Stretch {
    pub first: u64,
    pub slots: u32,
    pub arrivals: u64,
    /// The slots in which a packet leaves, if there is one.
    pub departures: u64,
}

pub(super) struct Draws {
    random: Xoshiro256PlusPlus,
    arrival: u64,
    departure: u64,
    /// Drawn, and not yet taken. So the tosses do not depend on how they are cut up.
    left: Stretch,
}

impl Draws {
    pub fn new(slotted: &Slotted, seed: u64) -> Self {
        let (arrival, departure) = (chance(slotted.arrival), chance(slotted.departure));
        Self {
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            arrival,
            departure,
            left: Stretch::default(),
        }
    }

    /// The next slots: at least one, and at most `most`.
    pub fn take(&mut self, most: u64) -> Stretch {
        let left = &mut self.left;
        if left.slots == 0 {
            left.slots = WORD;
            left.arrivals = bernoulli_bits(&mut self.random, self.arrival);
            left.departures = bernoulli_bits(&mut self.random, self.departure);
        }
        let slots = most.min(u64::from(left.slots)) as u32;
        let mask = u64::MAX >> (WORD - slots);
        let taken = Stretch {
            slots,
            arrivals: left.arrivals & mask,
            departures: left.departures & mask,
            ..*left
        };
        *left = Stretch {
            first: left.first + u64::from(slots),
            slots: left.slots - slots,
            arrivals: left.arrivals.unbounded_shr(slots),
            departures: left.departures.unbounded_shr(slots),
        };
        taken
    }
}

/// 64 independent bits, each set with probability `chance / 2^32`.
///
/// Each bit compares its own uniform number with the chance, from the top digit down, and is
/// settled at the first digit that differs. About eight random words settle all 64.
fn bernoulli_bits(random: &mut impl Rng, chance: u64) -> u64 {
    if chance >> 32 != 0 {
        return u64::MAX;
    }
    let (mut digits, mut unsettled, mut bits) = ((chance as u32) as i32, u64::MAX, 0);
    while unsettled != 0 && digits != 0 {
        let differs = random.next_u64() & unsettled;
        bits |= differs & i64::from(digits >> 31) as u64;
        unsettled ^= differs;
        digits <<= 1;
    }
    bits
}

fn chance(probability: f64) -> u64 {
    (probability * (1u64 << 32) as f64).round() as u64
}
