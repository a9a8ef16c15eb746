//! CoDel's control law: in the drop state, signals come `interval/sqrt(count)` apart.

use super::codel_clock::Intervals;
use crate::{Bin, Bins, Register, Registers};

pub const FIRST: Register = Register::new(6, "first_count", 16, "integer", "first_count");

pub const FRESH: Bin = Bin::new(3, "drop state entered afresh");
pub const RESUMED: Bin = Bin::new(4, "drop state resumed");
pub const FORGOTTEN: Bin = Bin::new(5, "count too old to resume");
pub const NOT_DUE: Bin = Bin::new(6, "in the drop state, between signals");
pub const CATCHING_UP: Bin = Bin::new(7, "next signal already due");
pub const FAR_BEHIND: Bin = Bin::new(8, "schedule 64 intervals behind");
pub const ROUNDED: Bin = Bin::new(9, "count past the exact table");
pub const SATURATED: Bin = Bin::new(10, "count saturated");
pub const WAITING: Bin = Bin::new(13, "high delay for less than an interval");
pub const LEFT: Bin = Bin::new(14, "drop state left");

/// `1/sqrt(n)` to the nearest, Q1.16. A count of 0 acts as 1.
const ROOTS: [u32; 128] = {
    let mut roots = [1 << 16; 128];
    let mut n = 2;
    while n < roots.len() {
        roots[n] = ((1u64 << 34) / n as u64).isqrt().div_ceil(2) as u32;
        n += 1;
    }
    roots
};

/// `1/sqrt(count)`, with the count rounded to the nearest `index * 4^exponent` that the table has.
pub fn gap(count: u16) -> Intervals {
    let mut exponent = 0;
    loop {
        let unit = 1 << (2 * exponent);
        if let Some(&root) = ROOTS.get((usize::from(count) + unit / 2) / unit) {
            return Intervals::from_bits(i64::from(root) << 5) >> exponent;
        }
        exponent += 1;
    }
}

#[derive(Clone, Default)]
pub struct DropSchedule {
    /// The RFC's `now - drop_next`.
    late: Intervals,
    /// The count of the next signal.
    count: u16,
    /// The RFC's `count - lastcount`: signals since the one that began the drop state.
    count_since_entry: u16,
    /// Of the latest signal: a fold of how late it was, and its count.
    pub detail: u32,
}

impl DropSchedule {
    #[inline]
    pub fn wait(&mut self, time: Intervals) {
        self.late = self.late.saturating_add(time);
    }

    /// Begins a drop state, with a signal.
    pub fn enter(&mut self, registers: &Registers, bins: &mut Bins) {
        let resume = self.count_since_entry > 1 && !bins.note(FORGOTTEN, self.late >= 16);
        bins.note(if resume { RESUMED } else { FRESH }, true);
        self.count = if resume {
            self.count_since_entry
        } else {
            registers.get(FIRST) as u16
        };
        (self.late, self.count_since_entry) = (Intervals::ZERO, 0);
        self.signal(bins);
    }

    /// Whether a later departure in the drop state is signalled.
    #[inline]
    pub fn repeat(&mut self, bins: &mut Bins) -> bool {
        if bins.note(NOT_DUE, self.late < 0) {
            return false;
        }
        self.count_since_entry = self.count_since_entry.saturating_add(1);
        self.signal(bins);
        true
    }

    fn signal(&mut self, bins: &mut Bins) {
        let late = self.late.to_bits() as u32;
        self.detail = (late ^ late >> 16) << 16 | u32::from(self.count);
        // Marks cannot catch up as drops do, so their schedule could fall behind without limit.
        self.late = if bins.note(FAR_BEHIND, self.late >= 64) {
            Intervals::ZERO
        } else {
            self.late - gap(self.count)
        };
        bins.note(CATCHING_UP, self.late > 0);
        bins.note(ROUNDED, usize::from(self.count) >= ROOTS.len());
        bins.note(SATURATED, self.count == u16::MAX);
        self.count = self.count.saturating_add(1);
    }
}

#[cfg(test)]
mod tests {
    use super::gap;

    #[test]
    fn every_gap_is_close_to_the_reciprocal_root() {
        for count in 1..=u16::MAX {
            let error = (gap(count).to_num::<f64>() * f64::from(count).sqrt() - 1.0).abs();
            assert!(
                error < if count < 128 { 0.9e-4 } else { 0.008 },
                "{count}: {error}"
            );
        }
    }
}
