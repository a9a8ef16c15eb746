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

    /// The earliest event if it is before `limit`. Time must then move on to that event, or to
    /// `limit - 1` or later.
    #[inline]
    pub fn first_before(&mut self, limit: Picos) -> Option<&(Picos, E)> {
        while self.near.is_empty() && self.open_first_slot(limit) {}
        self.near.front().filter(|(time, _)| *time < limit)
    }

    /// Takes the event that [`Calendar::first_before`] has shown.
    #[inline]
    pub fn take_first(&mut self) -> E {
        self.near.pop_front().expect("an event has been shown").1
    }

    /// Time moves on. No event is earlier than `now`.
    #[inline]
    pub fn advance(&mut self, now: Picos) {
        self.now = now;
    }

    /// No event is earlier than this.
    #[inline]
    pub fn quiet_until(&self) -> Picos {
        match self.near.front() {
            Some((time, _)) => *time,
            None => self.first_slot().map_or(Picos::MAX, |(.., start)| start),
        }
    }

    /// The earliest slot that holds an event: its wheel, its digit and its start.
    #[inline]
    fn first_slot(&self) -> Option<(usize, u32, Picos)> {
        let wheel = self.occupied.iter().position(|&slots| slots != 0)?;
        let (digit, shift) = (self.occupied[wheel].trailing_zeros(), wheel as u32 * DIGIT);
        let start = (self.horizon >> shift & !(SLOTS as Picos - 1) | Picos::from(digit)) << shift;
        Some((wheel, digit, start))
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
        let Some((wheel, digit, start)) = self.first_slot().filter(|(.., start)| *start < limit)
        else {
            return false;
        };
        let shift = wheel as u32 * DIGIT;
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
