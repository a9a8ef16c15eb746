//! One reading of a recording, with its packets in order of time.
//!
//! A capture of several interfaces or receive queues is written in batches, so its stamps step
//! back. Packets therefore wait in a window until nothing earlier can come.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::record::{Oddity, Records, Stamp};
use super::recording::Recording;
use super::stored::Position;
use crate::Result;
use crate::aqm::{Ecn, Packet};
use crate::units::SECOND;

/// A step back of more than this is a clock that was set, or two files joined.
const WINDOW: Stamp = SECOND as Stamp;
/// The window also ends at this many packets, which take 8 MiB.
const WINDOW_PACKETS: usize = 1 << 18;

/// Sorts by time, and then by place in the file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    time: Stamp,
    place: u64,
    length: u32,
    hash: u16,
    ecn: u8,
}

pub(super) struct Pass {
    records: Box<dyn Records>,
    pub position: Position,
    /// The time from the first packet given to the latest.
    pub elapsed: Stamp,
    /// Packets that came in order, and the others.
    in_order: VecDeque<Waiting>,
    late: BinaryHeap<Reverse<Waiting>>,
    read: u64,
    is_all_read: bool,
    /// What makes a stamp a time. The first stamp is time 0.
    shift: Option<Stamp>,
    /// The times of the packet read last, of the newest, and of the first that was given.
    previous: Stamp,
    newest: Stamp,
    origin: Option<Stamp>,
    longest_gap: (Stamp, String),
    unstamped: Oddity,
    reordered: Oddity,
    beyond_window: Oddity,
    restarted: Oddity,
}

impl Pass {
    pub fn start(recording: &Recording) -> Result<Self> {
        let (records, position) = recording.records()?;
        let [unstamped, reordered, beyond_window, restarted] = Default::default();
        Ok(Self {
            records,
            position,
            elapsed: 0,
            in_order: VecDeque::new(),
            late: BinaryHeap::new(),
            read: 0,
            is_all_read: false,
            shift: None,
            previous: 0,
            newest: 0,
            origin: None,
            longest_gap: (0, String::new()),
            unstamped,
            reordered,
            beyond_window,
            restarted,
        })
    }

    /// The next packet, with its time since the first.
    pub fn next(&mut self) -> Result<Option<(Stamp, Packet)>> {
        while !self.is_all_read && !self.earliest().is_some_and(|first| self.is_due(first)) {
            self.read_one()?;
        }
        let Some(first) = self.earliest() else {
            return Ok(None);
        };
        if self
            .in_order
            .pop_front_if(|front| *front == first)
            .is_none()
        {
            self.late.pop();
        }
        let Waiting {
            time,
            length,
            hash,
            ecn,
            ..
        } = first;
        self.elapsed = time - *self.origin.get_or_insert(time);
        Ok(Some((
            self.elapsed,
            Packet {
                length,
                hash,
                ecn: Ecn::from_bits(ecn),
                queue: 0,
            },
        )))
    }

    fn earliest(&self) -> Option<Waiting> {
        let late = self.late.peek().map(|Reverse(late)| late);
        self.in_order.front().into_iter().chain(late).min().copied()
    }

    fn is_due(&self, waiting: Waiting) -> bool {
        self.newest - waiting.time > WINDOW
            || self.in_order.len() + self.late.len() > WINDOW_PACKETS
    }

    fn read_one(&mut self) -> Result<()> {
        let Some(record) = self.records.next()? else {
            self.is_all_read = true;
            return Ok(());
        };
        let time = self.time_of(record.stamp);
        let Packet {
            length, hash, ecn, ..
        } = record.packet;
        let waiting = Waiting {
            time,
            place: self.read,
            length,
            hash,
            ecn: ecn as u8,
        };
        self.read += 1;
        self.previous = time;
        if time < self.newest {
            self.late.push(Reverse(waiting));
            return Ok(());
        }
        if time - self.newest > self.longest_gap.0 {
            self.longest_gap = (time - self.newest, self.records.place());
        }
        self.newest = time;
        self.in_order.push_back(waiting);
        Ok(())
    }

    fn time_of(&mut self, stamp: Option<Stamp>) -> Stamp {
        let place = || self.records.place();
        let Some(stamp) = stamp else {
            self.unstamped.note(place);
            return self.previous;
        };
        let shift = self.shift.get_or_insert(-stamp);
        let time = stamp.saturating_add(*shift);
        if time >= self.newest {
            time
        } else if self.newest - time > WINDOW {
            self.restarted.note(place);
            *shift = self.newest - stamp;
            self.newest
        } else if self
            .origin
            .is_some_and(|origin| time < origin + self.elapsed)
        {
            self.beyond_window.note(place);
            self.previous
        } else {
            self.reordered.note(place);
            time
        }
    }

    /// The packet to blame if the times run too far.
    pub fn place_of_longest_gap(&self) -> &str {
        &self.longest_gap.1
    }

    pub fn warnings(&self) -> Vec<String> {
        let held = "such a packet is sent together with the one before it";
        let doubt = "so the figures may be wrong";
        let timing = [
            self.unstamped.warning("a time stamp is missing", held),
            self.reordered.warning("time steps back", "such a packet is put in its place"),
            self.beyond_window.warning(
                &format!("time steps back past {WINDOW_PACKETS} packets"),
                &format!("{held}, {doubt}. Sort the file, as reordercap does"),
            ),
            self.restarted.warning(
                "time steps back by over a second",
                &format!("the gaps after such a step are kept, {doubt} if the packets are only out of order"),
            ),
        ];
        let timing = timing.into_iter().flatten();
        self.records.warnings().into_iter().chain(timing).collect()
    }
}
