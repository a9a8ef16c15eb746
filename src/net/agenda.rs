//! The pending events of a run.
//!
//! Nearly all are packets bound for their first queue and ACKs bound for their senders, and each
//! kind is added almost in order of time. So each has a sorted `Line`. The [`Calendar`] takes the
//! other events, and any that would have to jump far ahead in its line.

use super::calendar::Calendar;
use super::event::{Event, ReturningAck};
use super::parcel::Origin;
use crate::units::Picos;

/// The most events that a new one may pass in a line.
const MAX_JUMP: usize = 6;

/// An event's time in the upper half, and in the lower the number of events that were added before.
type Turn = u128;

fn turn(time: Picos, serial: u64) -> Turn {
    Turn::from(time) << 64 | Turn::from(serial)
}

fn time_of(turn: Turn) -> Picos {
    (turn >> 64) as Picos
}

/// A sorted ring. It is not a `VecDeque`, whose `push_back` is seldom inlined: an event that is
/// built in pieces and then copied whole stalls the processor.
struct Line<E> {
    /// Its length is a power of two.
    ring: Vec<(Picos, u64, E)>,
    /// The numbers of events taken and added so far.
    head: usize,
    tail: usize,
    /// The turn of the first event, or the last turn there is.
    first: Turn,
}

impl<E: Copy + Default> Line<E> {
    fn new() -> Self {
        Self {
            ring: vec![Default::default(); 16],
            head: 0,
            tail: 0,
            first: Turn::MAX,
        }
    }

    #[inline(always)]
    fn at(&mut self, index: usize) -> &mut (Picos, u64, E) {
        let mask = self.ring.len() - 1;
        &mut self.ring[index & mask]
    }

    /// Returns whether the event has found a place.
    #[inline(always)]
    fn join(&mut self, time: Picos, serial: u64, event: E) -> bool {
        if self.tail - self.head == self.ring.len() {
            self.grow();
        }
        let mut index = self.tail;
        if index != self.head && self.at(index - 1).0 > time {
            let Some(place) = self.make_room(time) else {
                return false;
            };
            index = place;
        }
        if index == self.head {
            self.first = turn(time, serial);
        }
        *self.at(index) = (time, serial, event);
        self.tail += 1;
        true
    }

    /// Every index finds its event in one half or the other.
    #[cold]
    fn grow(&mut self) {
        self.ring.extend_from_within(..);
    }

    /// Moves the events after `time` back, unless they are too many, and returns the gap's index.
    #[inline(never)]
    fn make_room(&mut self, time: Picos) -> Option<usize> {
        let mut index = self.tail;
        if index - self.head > MAX_JUMP && self.at(index - MAX_JUMP - 1).0 > time {
            return None;
        }
        while index != self.head && self.at(index - 1).0 > time {
            *self.at(index) = *self.at(index - 1);
            index -= 1;
        }
        Some(index)
    }

    /// Takes the first event. There must be one.
    #[inline(always)]
    fn take(&mut self) -> E {
        let (.., event) = *self.at(self.head);
        self.head += 1;
        let (time, serial, _) = *self.at(self.head);
        self.first = if self.head == self.tail {
            Turn::MAX
        } else {
            turn(time, serial)
        };
        event
    }
}

/// Which kind of event is due. Each has its own way to be taken, so that the two common kinds are
/// never packed into an [`Event`].
pub(super) enum Due {
    Packet,
    Ack,
    Other,
}

/// Events leave in order of time, and at equal times in the order in which they were added. None
/// may be added in the past.
pub(super) struct Agenda {
    packets: Line<Origin>,
    acks: Line<ReturningAck>,
    calendar: Calendar<(u64, Event)>,
    /// The calendar has nothing before this.
    quiet_until: Picos,
    added: u64,
}

impl Agenda {
    pub fn new() -> Self {
        Self {
            packets: Line::new(),
            acks: Line::new(),
            calendar: Calendar::new(),
            quiet_until: Picos::MAX,
            added: 0,
        }
    }

    /// As [`Event::Enter`].
    #[inline(always)]
    pub fn add_packet(&mut self, time: Picos, origin: Origin) {
        self.added += 1;
        if !self.packets.join(time, self.added, origin) {
            self.add(time, Event::Enter(origin));
        }
    }

    /// As [`Event::Ack`].
    #[inline(always)]
    pub fn add_ack(&mut self, time: Picos, ack: ReturningAck) {
        self.added += 1;
        if !self.acks.join(time, self.added, ack) {
            self.add(time, Event::Ack(ack));
        }
    }

    #[inline(never)]
    pub fn add(&mut self, time: Picos, event: Event) {
        self.added += 1;
        self.quiet_until = self.quiet_until.min(time);
        self.calendar.add(time, (self.added, event));
    }

    /// Moves on to the earliest event, which must then be taken, if it is before `limit`. If there
    /// is none, time moves on to `limit`.
    #[inline(always)]
    pub fn advance(&mut self, limit: Picos) -> Option<(Picos, Due)> {
        let is_packet = self.packets.first < self.acks.first;
        let first_in_line = if is_packet {
            self.packets.first
        } else {
            self.acks.first
        };
        let time = time_of(first_in_line);
        if self.quiet_until <= time.min(limit)
            && let Some(earlier) = self.calendar_before(first_in_line.min(turn(limit, 0)))
        {
            self.calendar.advance(earlier);
            return Some((earlier, Due::Other));
        }
        self.calendar.advance(time.min(limit));
        (time < limit).then_some((time, if is_packet { Due::Packet } else { Due::Ack }))
    }

    /// The time of the calendar's first event, if its turn is `before` that one.
    #[inline(never)]
    fn calendar_before(&mut self, before: Turn) -> Option<Picos> {
        match self
            .calendar
            .first_before(time_of(before).saturating_add(1))
        {
            Some(&(time, (serial, _))) if turn(time, serial) < before => Some(time),
            _ => {
                self.quiet_until = self.calendar.quiet_until();
                None
            }
        }
    }

    #[inline(always)]
    pub fn take_packet(&mut self) -> Origin {
        self.packets.take()
    }

    #[inline(always)]
    pub fn take_ack(&mut self) -> ReturningAck {
        self.acks.take()
    }

    #[inline]
    pub fn take_other(&mut self) -> Event {
        let (_, event) = self.calendar.take_first();
        self.quiet_until = self.calendar.quiet_until();
        event
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;

    fn add(agenda: &mut Agenda, time: Picos, kind: u8, host: u32) {
        match kind {
            0 => agenda.add_packet(
                time,
                Origin {
                    host,
                    ..Origin::default()
                },
            ),
            1 => agenda.add_ack(
                time,
                ReturningAck {
                    host,
                    ..ReturningAck::default()
                },
            ),
            _ => agenda.add(time, Event::Open { host }),
        }
    }

    fn take_before(agenda: &mut Agenda, limit: Picos) -> Option<(Picos, u32)> {
        let (time, due) = agenda.advance(limit)?;
        let host = match due {
            Due::Packet => agenda.take_packet().host,
            Due::Ack => agenda.take_ack().host,
            Due::Other => match agenda.take_other() {
                Event::Enter(origin) => origin.host,
                Event::Ack(ack) => ack.host,
                Event::Open { host } => host,
                _ => unreachable!(),
            },
        };
        Some((time, host))
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(64))]
        #[test]
        fn orders_like_a_sorted_set(
            scale in 0u32..62,
            steps in prop::collection::vec((0u32..12, any::<u64>(), 0u8..5), 0..2000),
        ) {
            let (mut agenda, mut expected, mut now) = (Agenda::new(), BTreeSet::new(), 0u64);
            for (serial, (spread, bits, action)) in (0..).zip(steps) {
                let time = now.saturating_add(bits >> (scale + spread).min(63)).min(u64::MAX - 1);
                if action < 3 {
                    add(&mut agenda, time, action, serial);
                    expected.insert((time, serial));
                } else {
                    let first = expected.first().copied().filter(|&(first, _)| first < time);
                    prop_assert_eq!(take_before(&mut agenda, time), first);
                    now = first.filter(|first| expected.remove(first)).map_or(time, |(at, _)| at);
                }
            }
            let rest = std::iter::from_fn(|| take_before(&mut agenda, u64::MAX));
            prop_assert!(rest.eq(expected));
        }
    }
}
