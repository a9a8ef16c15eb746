//! Holds a port's output stream to the frames that must leave it, byte for byte.

use std::collections::VecDeque;
use std::rc::Rc;

use super::context::Context;
use super::violation::{Complaint, require};
use crate::netfpga::frame::Frame;
use crate::netfpga::pins::{PortOutputs, Word, keep_of};

/// The shortest frame that counts as a jumbo frame.
const JUMBO: usize = 9000;

#[derive(Default)]
pub struct Egress {
    pub due: VecDeque<Rc<Frame>>,
    /// What has left of the first, and when it began to.
    received: Vec<u8>,
    started: u64,
    stalled: Option<(Word, bool)>,
}

impl Egress {
    /// Tells whether a frame's last transfer left.
    pub fn check(
        &mut self,
        context: &mut Context<'_>,
        pins: &PortOutputs,
        ready: bool,
    ) -> Complaint<bool> {
        let offered = pins
            .has(PortOutputs::TVALID)
            .then(|| (pins.word, pins.has(PortOutputs::TLAST)));
        let before = std::mem::replace(&mut self.stalled, offered.filter(|_| !ready));
        require!(
            before.is_none() || before == offered,
            "an output transfer changed or was withdrawn before it was taken"
        );
        let Some((word, last)) = offered.filter(|_| ready) else {
            return Ok(false);
        };

        let frame = self
            .due
            .front()
            .ok_or("a transfer left, but no frame was due")?;
        let board = context.shape.board;
        let (start, length) = (self.received.len(), frame.bytes.len());
        let expected = &frame.bytes[start..length.min(start + board.word)];
        let ends = start + expected.len() == length;
        require!(
            word.user == board.user_out(frame, start / board.word).to_le_bytes(),
            "a frame left with another tuser than that of the next due"
        );
        require!(
            word.keep == keep_of(expected.len()) && last == ends,
            "tkeep or tlast is wrong at byte {start} of a frame of {length}"
        );
        if let Some(at) = expected
            .iter()
            .zip(word.data)
            .position(|(expected, actual)| *expected != actual)
        {
            let (actual, expected, at) = (word.data[at], expected[at], start + at);
            return Err(format!(
                "byte {at} of a frame of {length} left as {actual:#04x}, expected {expected:#04x}"
            ));
        }
        if start == 0 {
            self.started = context.cycle;
        }
        self.received.extend(&word.data[..expected.len()]);
        if ends {
            context.totals.note("frame out", true);
            context.totals.note("jumbo frame out", length >= JUMBO);
            let frame = Frame {
                bytes: std::mem::take(&mut self.received),
                user: frame.user,
            };
            if let Some(recorded) = &mut context.totals.recorded {
                recorded.push((context.index, self.started, frame));
            }
            self.due.pop_front();
        }
        Ok(ends)
    }
}
