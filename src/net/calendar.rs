//! The pending events of a run, in a hierarchical timing wheel.
//!
//! An event's cost does not grow with the number that are pending, and nothing needs tuning to the
//! link rate: a crowded slot is spread over the next finer wheel, and a sparse one is just sorted.

use std::collections::VecDeque;

use crate::units::Picos;

/// Bits of time that one wheel tells apart.
const DIGIT: u32 = 6;
const SLOTS: usize = 1 << DIGIT;
const WHEELS: usize = Picos::BITS.div_ceil(DIGIT) as usize;
/// A slot with no more events than this is sorted.
const SPARSE: usize = 16;
/// A sorted list that grows to this length is spread over the wheels again.
const CROWDED: usize = 64;
/// A slot that has emptied keeps room for this many events.
const SPARE_ROOM: usize = 512;

/// Events leave in order of time, and at equal times in the order in which they were added.
pub(super) struct Calendar<E> {
    now: Picos,
    /// Every event up to `horizon`, sorted.
    near: VecDeque<(Picos, E)>,
    horizon: Picos,
    /// Each later event is in the wheel of the highest digit in which its time and `horizon`
    /// differ.
    slots: Vec<Vec<(Picos, E)>>,
    occupied: [u64; WHEELS],
}

impl<E: Copy> Calendar<E> {
    pub fn new() -> Self {
        let slots = vec![Vec::new(); WHEELS * SLOTS];
        Self {
            now: 0,
            near: VecDeque::new(),
            horizon: 0,
            slots,
            occupied: [0; WHEELS],
        }
    }

    /// Adds an event that is not in the past.
    #[inline]
    pub fn add(&mut self, time: Picos, event: E) {
        debug_assert!(time >= self.now);
        self.place(time, event);
        if self.near.len() >= CROWDED && self.horizon > self.now {
            self.spread_near();
        }
    }

    #[cold]
    fn spread_near(&mut self) {
        self.horizon = self.now;
        for (time, event) in std::mem::take(&mut self.near) {
            self.place(time, event);
        }
    }

    /// Takes the earliest event if it is before `limit`. If there is none, time moves on to
    /// `limit`.
    #[inline]
    pub fn take_before(&mut self, limit: Picos) -> Option<(Picos, E)> {
        while self.near.is_empty() && self.open_first_slot(limit) {}
        let due = self.near.front().is_some_and(|&(time, _)| time < limit);
        let taken = if due { self.near.pop_front() } else { None };
        self.now = taken.map_or(limit, |(time, _)| time);
        taken
    }

    #[inline(always)]
    fn place(&mut self, time: Picos, event: E) {
        if time > self.horizon {
            let wheel = (time ^ self.horizon).ilog2() / DIGIT;
            let slot = (time >> (wheel * DIGIT)) as usize % SLOTS;
            self.occupied[wheel as usize] |= 1 << slot;
            self.slots[wheel as usize * SLOTS + slot].push((time, event));
        } else {
            let mut index = self.near.len();
            self.near.push_back((time, event));
            while index > 0 && self.near[index - 1].0 > time {
                self.near[index] = self.near[index - 1];
                index -= 1;
            }
            self.near[index] = (time, event);
        }
    }

    /// Opens the earliest slot, if there is one that starts before `limit`.
    fn open_first_slot(&mut self, limit: Picos) -> bool {
        let Some(wheel) = self.occupied.iter().position(|&slots| slots != 0) else {
            return false;
        };
        let (digit, shift) = (self.occupied[wheel].trailing_zeros(), wheel as u32 * DIGIT);
        let start = (self.horizon >> shift & !(SLOTS as Picos - 1) | Picos::from(digit)) << shift;
        if start >= limit {
            return false;
        }
        self.occupied[wheel] ^= 1 << digit;
        let slot = wheel * SLOTS + digit as usize;
        let mut events = std::mem::take(&mut self.slots[slot]);
        self.horizon = if events.len() <= SPARSE {
            start | ((1 << shift) - 1)
        } else {
            start
        };
        for (time, event) in events.drain(..) {
            self.place(time, event);
        }
        if events.capacity() <= SPARE_ROOM {
            self.slots[slot] = events;
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(64))]
        #[test]
        fn orders_like_a_sorted_set(
            scale in 0u32..56,
            steps in prop::collection::vec((0u32..12, any::<u64>(), 0u8..5), 0..2000),
        ) {
            let (mut calendar, mut expected, mut now) = (Calendar::new(), BTreeSet::new(), 0u64);
            for (serial, (spread, bits, action)) in steps.into_iter().enumerate() {
                let time = now.saturating_add(bits >> (scale + spread).min(63)).min(u64::MAX - 1);
                if action < 3 {
                    calendar.add(time, serial);
                    expected.insert((time, serial));
                } else {
                    let first = expected.first().copied().filter(|&(first, _)| first < time);
                    prop_assert_eq!(calendar.take_before(time), first);
                    now = first.filter(|first| expected.remove(first)).map_or(time, |(time, _)| time);
                }
            }
            prop_assert!(std::iter::from_fn(|| calendar.take_before(u64::MAX)).eq(expected));
        }
    }
}
