//! Follows a frame from the input until its port takes it in, or loses it.

use std::collections::VecDeque;
use std::rc::Rc;

use crate::netfpga::frame::Frame;

/// A frame whose first transfer has entered.
pub struct Entering {
    pub frame: Rc<Frame>,
    pub started: u64,
    /// Its length is wrong, so nobody is told of it.
    pub is_bad: bool,
    /// The clock in which the port keeps it or not, once its last transfer has entered.
    due: Option<u64>,
}

#[derive(Default)]
pub struct Intake {
    frames: VecDeque<Entering>,
}

impl Intake {
    pub fn frames(&self) -> usize {
        self.frames.len()
    }

    pub fn start(&mut self, cycle: u64, frame: &Rc<Frame>, is_bad: bool) {
        self.frames.push_back(Entering {
            frame: Rc::clone(frame),
            started: cycle,
            is_bad,
            due: None,
        });
    }

    pub fn end(&mut self, due: u64) {
        if let Some(latest) = self.frames.back_mut() {
            latest.due = Some(due);
        }
    }

    pub fn take_due(&mut self, cycle: u64) -> Option<Entering> {
        self.frames.pop_front_if(|first| first.due == Some(cycle))
    }
}
