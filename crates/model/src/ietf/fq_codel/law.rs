//! One queue's CoDel. It keeps the RFC's two times, since only its own departures visit it.

use crate::Bins;
use crate::ietf::codel_clock::Intervals;
use crate::ietf::codel_law::{
    CATCHING_UP, FAR_BEHIND, FORGOTTEN, FRESH, LEFT, NOT_DUE, RESUMED, SATURATED, WAITING, gap,
};

/// Times are Q15.21 intervals, and wrap.
const TIME_BITS: u32 = 36;

/// The same time, from -2^14 intervals up to 2^14.
#[inline]
pub fn wrapped(time: Intervals) -> Intervals {
    time << (64 - TIME_BITS) >> (64 - TIME_BITS)
}

#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    #[default]
    BelowTarget,
    AboveTarget,
    Dropping,
}

#[derive(Clone, Copy, Default)]
pub struct FlowCodel {
    state: State,
    first_above_time: Intervals,
    drop_next: Intervals,
    /// The count of the next signal. Outside the drop state, that is if it is resumed.
    count: u16,
    /// The RFC's `count - lastcount`.
    count_since_entry: u16,
}

impl FlowCodel {
    /// Whether a departure at `now` is signalled. Its delay may count as `low`.
    #[inline]
    pub fn signals(&mut self, now: Intervals, low: bool, bins: &mut Bins) -> bool {
        if low {
            if bins.note(LEFT, std::mem::take(&mut self.state) == State::Dropping) {
                self.count = self.count_since_entry;
            }
            return false;
        }
        let late = wrapped(now - self.drop_next);
        match self.state {
            State::BelowTarget => {
                (self.state, self.first_above_time) = (State::AboveTarget, now + Intervals::ONE);
                return false;
            }
            State::AboveTarget if bins.note(WAITING, wrapped(now - self.first_above_time) < 0) => {
                return false;
            }
            State::AboveTarget => {
                let is_recent = !late.is_negative() && late < 16;
                let resumes = self.count > 1 && !bins.note(FORGOTTEN, !is_recent);
                bins.note(if resumes { RESUMED } else { FRESH }, true);
                self.count = if resumes { self.count } else { 1 };
                self.count_since_entry = 0;
                (self.state, self.drop_next) = (State::Dropping, now + gap(self.count));
            }
            State::Dropping if bins.note(NOT_DUE, late < 0) => return false,
            State::Dropping => {
                self.count_since_entry = self.count_since_entry.saturating_add(1);
                // Marks cannot catch up as drops do, so their schedule could fall behind without
                // limit.
                self.drop_next = if bins.note(FAR_BEHIND, late >= 64) {
                    now
                } else {
                    bins.note(CATCHING_UP, late > gap(self.count));
                    wrapped(self.drop_next + gap(self.count))
                };
            }
        }
        bins.note(SATURATED, self.count == u16::MAX);
        self.count = self.count.saturating_add(1);
        true
    }

    /// A fold of the next signal's time and count.
    #[inline]
    pub fn detail(&self) -> u32 {
        let time = self.drop_next.to_bits();
        time as u32 ^ (time >> 32) as u32 & 0xf ^ u32::from(self.count) << 16
    }
}
