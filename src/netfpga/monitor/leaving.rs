//! Follows the frames that have left their queue, until their space is free again.

use std::collections::VecDeque;
use std::rc::Rc;

use super::context::Context;
use super::stored::{Stored, age};
use super::violation::{Complaint, require};
use crate::aqm::{Beat, Packet, Verdict};
use crate::netfpga::frame::Frame;
use crate::netfpga::pins::PortOutputs;
use crate::netfpga::registers as map;

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    /// With its sojourn when it was popped.
    Unasked(u64),
    Asked {
        obey: bool,
    },
    Send,
    /// Its first transfers have left, and the rest is still in the buffer.
    Sending,
    Drop,
}

#[derive(Default)]
pub struct Leaving {
    /// On their way to the reader, or in it.
    unread: VecDeque<(Stored, Fate)>,
    /// Read or skipped, and whether they were dropped.
    finished: VecDeque<(Stored, bool)>,
    /// A discard from linked lists passes the reader by. It waits here for its beat, and its frame
    /// for its removal.
    untold_discard: Option<Stored>,
    unremoved_discard: Option<Rc<Frame>>,
}

/// Checks that `beat` tells the truth about `stored`, which has waited about `sojourn`.
fn check_departure(
    context: &mut Context<'_>,
    beat: &Beat,
    stored: &Stored,
    sojourn: u64,
) -> Complaint {
    context.blame(&stored.frame);
    let real = Packet {
        length: stored.frame.length(),
        hash: stored.hash,
        ecn: stored.ecn(),
        queue: stored.queue as u8,
    };
    let told_queue = beat.departure_queue();
    require!(
        beat.departure == real && told_queue == stored.queue,
        "the core was told of the departure of {:?} from queue {told_queue}; it is {real:?} from {}",
        beat.departure,
        stored.queue
    );
    let told = u64::from(beat.sojourn) << 8 | u64::from(beat.sojourn_fraction());
    // A ring takes the age at the pop, and linked lists at the beat.
    let latest = match context.shape.ram.is_linked() {
        true => age(stored.since, context.registers.time.fine()),
        false => sojourn,
    };
    require!(
        context.registers.time.allows(told, sojourn, latest),
        "the core was told a sojourn of {:.3} us; it is {:.3}",
        told as f64 / 256.0,
        latest as f64 / 256.0
    );
    Ok(())
}

impl Leaving {
    pub fn unread(&self) -> usize {
        self.unread.len()
    }

    pub fn frames(&self) -> usize {
        self.unread.len() + self.finished.len() + usize::from(self.untold_discard.is_some())
    }

    /// The port has popped `stored`. It `asks` the core about departures or not.
    pub fn push(
        &mut self,
        context: &Context<'_>,
        stored: Stored,
        drops: bool,
        asks: bool,
    ) -> Complaint {
        let is_linked = context.shape.ram.is_linked();
        if is_linked && drops {
            let earlier = self.unremoved_discard.replace(Rc::clone(&stored.frame));
            require!(
                earlier.is_none() && self.untold_discard.replace(stored).is_none(),
                "a discard was neither told to the core nor removed before the next"
            );
            return Ok(());
        }
        let fate = if drops {
            Fate::Drop
        } else if asks || is_linked {
            Fate::Unasked(age(stored.since, context.registers.time.fine()))
        } else {
            Fate::Send
        };
        self.unread.push_back((stored, fate));
        Ok(())
    }

    /// Checks a beat with a departure.
    pub fn asked(&mut self, context: &mut Context<'_>, beat: &Beat, obey: bool) -> Complaint {
        if beat.discards() {
            let stored = self.untold_discard.take();
            let stored = stored.ok_or("the core was told of a discard that did not happen")?;
            let sojourn = age(stored.since, context.registers.time.fine());
            return check_departure(context, beat, &stored, sojourn);
        }
        for (stored, fate) in &mut self.unread {
            if let Fate::Unasked(sojourn) = *fate {
                *fate = Fate::Asked { obey };
                return check_departure(context, beat, stored, sojourn);
            }
        }
        Err("the core was told of a departure that did not happen".to_owned())
    }

    /// The first frame that waits for the core's answer.
    pub fn unanswered(&self) -> Option<&Rc<Frame>> {
        let first = self
            .unread
            .iter()
            .find(|(_, fate)| matches!(fate, Fate::Asked { .. }));
        first.map(|(stored, _)| &stored.frame)
    }

    pub fn answered(&mut self, verdict: Verdict) {
        let first = self
            .unread
            .iter_mut()
            .find(|(_, fate)| matches!(fate, Fate::Asked { .. }));
        if let Some((stored, fate)) = first {
            let verdict = if *fate == (Fate::Asked { obey: true }) {
                verdict
            } else {
                Verdict::Pass
            };
            let lives =
                verdict == Verdict::Pass || (verdict == Verdict::Mark && stored.ecn().capable());
            stored.marked |= verdict == Verdict::Mark && lives;
            *fate = if lives { Fate::Send } else { Fate::Drop };
        }
    }

    /// The reader's frame as it must leave, if it may.
    pub fn begin_sending(&mut self) -> Option<Rc<Frame>> {
        let (stored, fate) = self
            .unread
            .front_mut()
            .filter(|(_, fate)| *fate == Fate::Send)?;
        *fate = Fate::Sending;
        Some(stored.as_sent())
    }

    /// The reader is done with its frame. This is the frame as it must leave, if it has yet to begin.
    pub fn finish(&mut self, context: &mut Context<'_>) -> Complaint<Option<Rc<Frame>>> {
        let Some((stored, fate @ (Fate::Send | Fate::Sending | Fate::Drop))) =
            self.unread.pop_front()
        else {
            return Err("a frame was removed before its fate was known".to_owned());
        };
        context.blame(&stored.frame);
        let to_send = (fate == Fate::Send).then(|| stored.as_sent());
        self.finished.push_back((stored, fate == Fate::Drop));
        Ok(to_send)
    }

    /// Counts a frame whose space is free again.
    pub fn remove(
        &mut self,
        context: &mut Context<'_>,
        pins: &PortOutputs,
    ) -> Complaint<Rc<Frame>> {
        let removed = if pins.has(PortOutputs::REMOVES_DISCARD) {
            self.unremoved_discard
                .take()
                .map(|frame| (frame, true, false))
        } else {
            let finished = self.finished.pop_front();
            finished.map(|(stored, dropped)| (stored.frame, dropped, stored.marked))
        };
        let (frame, dropped, marked) = removed.ok_or("a frame was removed that had not left")?;
        context.blame(&frame);
        let (bytes, length) = (pins.bytes_removed, frame.length());
        require!(
            bytes == length,
            "a frame of {length} B was removed as {bytes} B"
        );
        context.count(map::PKT_REMOVED, 1);
        context.count(map::BYTES_REMOVED, bytes);
        context.totals.note("drop at the head", dropped);
        if dropped {
            context.count(map::PKT_HEAD_DROPPED, 1);
            context.count(map::BYTES_HEAD_DROPPED, bytes);
        } else {
            context.count(map::PKT_MARKED, marked.into());
            context.totals.note("marked frame out", marked);
        }
        Ok(frame)
    }
}
