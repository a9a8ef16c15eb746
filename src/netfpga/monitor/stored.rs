//! A frame that has joined a queue.

use std::rc::Rc;

use crate::aqm::Ecn;
use crate::netfpga::frame::Frame;

/// The largest sojourn: Q32.8 microseconds with no fraction.
const SATURATED: u64 = (u32::MAX as u64) << 8;

pub struct Stored {
    pub frame: Rc<Frame>,
    pub queue: u16,
    pub hash: u16,
    /// Q.8 microseconds.
    pub since: u64,
    pub marked: bool,
}

/// Q32.8 microseconds from `since` to `now`, saturating.
pub fn age(since: u64, now: u64) -> u64 {
    now.wrapping_sub(since).min(SATURATED)
}

impl Stored {
    pub fn ecn(&self) -> Ecn {
        if self.marked {
            Ecn::Ce
        } else {
            self.frame.ecn()
        }
    }

    pub fn as_sent(&self) -> Rc<Frame> {
        if self.marked {
            Rc::new(self.frame.marked())
        } else {
            Rc::clone(&self.frame)
        }
    }
}

/// Makes `latest` index 0 of a history whose index n is n clocks ago.
pub fn shift_in<T>(history: &mut [T], latest: T) {
    history.rotate_right(1);
    history[0] = latest;
}
