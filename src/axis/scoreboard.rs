//! Accounts for every frame. Nothing outside a queue shows a drop, so a frame counts as dropped
//! once a later one of its flow has left, or the queue has fallen silent without it. If it leaves
//! after that, it was out of order or stuck.

use std::collections::{BTreeMap, VecDeque};

use super::frame::{self, Flow, Frame, SHORTEST};
use super::violation::{Rule, Silence, Violation};

/// Frames that are remembered after they are accounted for, to explain a failure.
const REMEMBERED: usize = 16_384;
/// Past this many frames unaccounted for, the oldest counts as dropped, so that memory is flat.
const MOST_INSIDE: usize = 1 << 18;
/// How many of the frames inside, and of those remembered, are likened to bytes that fit none.
const CANDIDATES: usize = 4096;

#[derive(Debug, Clone, Copy)]
enum Fate {
    Left,
    /// The frame with this serial number, a later one of its flow, left first.
    Overtaken(u32),
    Missed(Silence),
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Counts {
    pub sent: u64,
    pub passed: u64,
    pub marked: u64,
    pub dropped: u64,
}

#[derive(Default)]
pub struct Scoreboard {
    pub counts: Counts,
    /// The serial numbers of dropped frames, if someone collects them.
    pub drops: Option<VecDeque<u32>>,
    inside: BTreeMap<u32, Frame>,
    /// The serial numbers of those frames, in order. Runts have no headers to give them a flow.
    flows: BTreeMap<Flow, VecDeque<u32>>,
    accounted: VecDeque<(Frame, Fate)>,
    /// The longest frame of each flow that has left.
    longest_passed: BTreeMap<Flow, u32>,
    scratch: Vec<u8>,
}

impl Scoreboard {
    pub fn enter(&mut self, frame: Frame) {
        self.counts.sent += 1;
        self.inside.insert(frame.serial, frame);
        if frame.length >= SHORTEST {
            self.flows
                .entry(frame.flow)
                .or_default()
                .push_back(frame.serial);
        }
        if self.inside.len() > MOST_INSIDE
            && let Some((_, oldest)) = self.inside.pop_first()
        {
            self.drop_earlier_than(&oldest);
            self.count_drop(oldest.serial);
        }
    }

    /// Whether every frame is accounted for.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.inside.is_empty()
    }

    /// Whether a frame of the same flow, as long or longer, has left.
    pub fn has_passed_the_like_of(&self, frame: &Frame) -> bool {
        self.longest_passed
            .get(&frame.flow)
            .is_some_and(|longest| *longest >= frame.length)
    }

    /// Counts all the frames inside as dropped.
    pub fn give_up(&mut self, silence: Silence) {
        self.flows.clear();
        for frame in std::mem::take(&mut self.inside).into_values() {
            self.count_drop(frame.serial);
            self.remember(frame, Fate::Missed(silence));
        }
    }

    /// Takes the bytes that left. Returns their frame, and whether the queue marked it.
    pub fn leave(&mut self, bytes: &[u8]) -> Result<(Frame, bool), Violation> {
        let named = match frame::serial_of(bytes) {
            Some(serial) => self.inside.get(&serial).copied(),
            // The shortest runts hold only the end of their serial number.
            None => self.inside.values().copied().find(|frame| {
                frame.length as usize == bytes.len() && frame.serial.to_be_bytes().ends_with(bytes)
            }),
        };
        let judged = named.and_then(|frame| Some((frame, self.judge(&frame, bytes).ok()?)));
        let Some((frame, marked)) = judged else {
            return Err(self.explain(bytes));
        };
        self.inside.remove(&frame.serial);
        self.drop_earlier_than(&frame);
        self.remember(frame, Fate::Left);
        let longest = self.longest_passed.entry(frame.flow).or_default();
        *longest = frame.length.max(*longest);
        self.counts.marked += u64::from(marked);
        self.counts.passed += u64::from(!marked);
        Ok((frame, marked))
    }

    fn judge(&mut self, frame: &Frame, bytes: &[u8]) -> Result<bool, Violation> {
        frame.write(&mut self.scratch);
        frame.judge(&self.scratch, bytes)
    }

    /// Takes `frame` out of its flow, and counts those before it there as dropped.
    fn drop_earlier_than(&mut self, frame: &Frame) {
        if frame.length < SHORTEST {
            return;
        }
        let mut serials = self.flows.remove(&frame.flow).unwrap_or_default();
        while let Some(serial) = serials.pop_front().filter(|serial| *serial != frame.serial) {
            if let Some(earlier) = self.inside.remove(&serial) {
                self.count_drop(serial);
                self.remember(earlier, Fate::Overtaken(frame.serial));
            }
        }
        if !serials.is_empty() {
            self.flows.insert(frame.flow, serials);
        }
    }

    fn count_drop(&mut self, serial: u32) {
        self.counts.dropped += 1;
        if let Some(drops) = &mut self.drops {
            drops.push_back(serial);
        }
    }

    fn remember(&mut self, frame: Frame, fate: Fate) {
        if self.accounted.len() == REMEMBERED {
            self.accounted.pop_front();
        }
        self.accounted.push_back((frame, fate));
    }

    /// What is wrong with bytes that are none of the frames inside.
    #[cold]
    fn explain(&mut self, bytes: &[u8]) -> Violation {
        let serial = frame::serial_of(bytes);
        let inside = self.inside.values().map(|frame| (*frame, None));
        let accounted = self
            .accounted
            .iter()
            .rev()
            .map(|(frame, fate)| (*frame, Some(*fate)));
        let is_near = |(index, (frame, _)): &(usize, (Frame, _))| {
            *index < CANDIDATES || Some(frame.serial) == serial
        };
        let candidates = inside
            .enumerate()
            .chain(accounted.enumerate())
            .filter(is_near);
        let scored = candidates.map(|(_, (frame, fate))| {
            frame.write(&mut self.scratch);
            let equal = self
                .scratch
                .iter()
                .zip(bytes)
                .filter(|(a, b)| a == b)
                .count();
            let is_named = Some(frame.serial) == serial;
            (equal + 4 * usize::from(is_named), frame, fate)
        });
        // Among equals, the oldest frame inside is the likeliest.
        let nearest = scored.min_by_key(|(equal, ..)| std::cmp::Reverse(*equal));
        let Some((_, frame, fate)) = nearest else {
            let message = format!("{} bytes left before any frame had entered", bytes.len());
            return Violation::new(Rule::Whole, message);
        };
        match (self.judge(&frame, bytes), fate) {
            (Err(violation), _) => violation,
            (Ok(_), Some(Fate::Overtaken(by))) => {
                let message = format!("{frame} left out of order, after frame {by} of its flow");
                Violation::new(Rule::Order, message)
            }
            (Ok(_), Some(Fate::Missed(silence))) => Violation::stuck(
                &format!("{frame} was stuck until more traffic came"),
                silence,
            ),
            (Ok(_), Some(Fate::Left) | None) => {
                Violation::new(Rule::Once, format!("{frame} left twice"))
            }
        }
    }
}
