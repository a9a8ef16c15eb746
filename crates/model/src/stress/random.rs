//! The random choices that stress is made of.

use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub struct Random(Xoshiro256PlusPlus);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A number under `limit`, or 0 if there is none.
    #[inline]
    pub fn below(&mut self, limit: u64) -> u64 {
        ((u128::from(self.bits()) * u128::from(limit)) >> 64) as u64
    }

    #[inline]
    pub fn one_in(&mut self, count: u64) -> bool {
        self.below(count) == 0
    }

    /// One of `items`, which must not be empty.
    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len() as u64) as usize]
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.random::<f64>()
    }

    /// A number from `low` to `high`, equally likely in each decade.
    pub fn spread(&mut self, low: f64, high: f64) -> f64 {
        (low * (high / low).powf(self.0.random())).clamp(low, high)
    }

    /// `value`, or one either side.
    pub fn beside(&mut self, value: u64) -> u64 {
        value.saturating_add(self.below(3)).saturating_sub(1)
    }

    /// A number up to `max`: of any width, or at an end of the range, or beside a carry.
    pub fn any(&mut self, max: u64) -> u64 {
        let width = u64::from(u64::BITS - (max | 1).leading_zeros());
        let top_bit = 1 << self.below(width);
        let value = match self.below(10) {
            0 => self.below(3),
            1 => max.saturating_sub(self.below(3)),
            2 => self.beside(top_bit),
            3 => top_bit,
            4..=6 => self.below(max),
            _ => top_bit | self.below(top_bit),
        };
        value.min(max)
    }
}
