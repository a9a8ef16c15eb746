//! The pending events of a run.
//!
//! Nearly all are packets bound for their first queue and ACKs bound for their senders, and each
//! kind is added almost in order of time. So each has a sorted `Line`. The [`Calendar`] takes the
//! other events, and any that would have to jump far ahead in its line.

use std::collections::VecDeque;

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

struct Line<E> {
    events: VecDeque<(Picos, u64, E)>,
    /// The turn of the first event, or the last turn there is.
    first: Turn,
}

impl<E: Copy> Line<E> {
    fn new() -> Self {
        Self {
            events: VecDeque::new(),
            first: Turn::MAX,
        }
    }

    /// Returns whether the event has found a place.
    #[inline(always)]
    fn join(&mut self, time: Picos, serial: u64, event: E) -> bool {
        match self.events.back() {
            None => self.first = turn(time, serial),
            Some((last, ..)) if *last > time => return self.jump(time, serial, event),
            Some(_) => {}
        }
        self.events.push_back((time, serial, event));
        true
    }

    fn jump(&mut self, time: Picos, serial: u64, event: E) -> bool {
        let mut index = self.events.len();
        if index > MAX_JUMP && self.events[index - MAX_JUMP - 1].0 > time {
            return false;
        }
        self.events.push_back((time, serial, event));
        while index > 0 && self.events[index - 1].0 > time {
            self.events[index] = self.events[index - 1];
            index -= 1;
        }
        self.events[index] = (time, serial, event);
        self.first = self.first.min(turn(time, serial));
        true
    }

    #[inline(always)]
    fn take(&mut self) -> Option<E> {
        let (.., event) = self.events.pop_front()?;
        self.first = self
            .events
            .front()
            .map_or(Turn::MAX, |(time, serial, _)| turn(*time, *serial));
        Some(event)
    }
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

    #[inline(always)]
    pub fn add(&mut self, time: Picos, event: Event) {
        self.added += 1;
        let is_in_line = match event {
            Event::Enter(origin) => self.packets.join(time, self.added, origin),
            Event::Ack(ack) => self.acks.join(time, self.added, ack),
            _ => false,
        };
        if !is_in_line {
            self.add_to_calendar(time, event);
        }
    }

    fn add_to_calendar(&mut self, time: Picos, event: Event) {
        self.quiet_until = self.quiet_until.min(time);
        self.calendar.add(time, (self.added, event));
    }

    /// Takes the earliest event if it is before `limit`. If there is none, time moves on to `limit`.
    #[inline(always)]
    pub fn take_before(&mut self, limit: Picos) -> Option<(Picos, Event)> {
        let first_in_line = self.packets.first.min(self.acks.first);
        let time = time_of(first_in_line);
        if self.quiet_until <= time.min(limit)
            && let Some(earlier) = self.take_from_calendar(first_in_line.min(turn(limit, 0)))
        {
            return Some(earlier);
        }
        self.calendar.advance(time.min(limit));
        if time >= limit {
            None
        } else if self.packets.first < self.acks.first {
            Some((time, Event::Enter(self.packets.take()?)))
        } else {
            Some((time, Event::Ack(self.acks.take()?)))
        }
    }

    fn take_from_calendar(&mut self, before: Turn) -> Option<(Picos, Event)> {
        let first = self
            .calendar
            .first_before(time_of(before).saturating_add(1));
        let taken = first
            .filter(|(time, (serial, _))| turn(*time, *serial) < before)
            .map(|&(time, (_, event))| (time, event));
        if let Some((time, _)) = taken {
            self.calendar.remove_first();
            self.calendar.advance(time);
        }
        self.quiet_until = self.calendar.quiet_until();
        taken
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;

    fn numbered(kind: u8, host: u32) -> Event {
        match kind {
            0 => Event::Enter(Origin {
                host,
                ..Origin::default()
            }),
            1 => Event::Ack(ReturningAck {
                host,
                connection: 0,
                sequence: 0,
                ece: false,
                arrivals: 0,
            }),
            _ => Event::Open { host },
        }
    }

    fn number_of((time, event): (Picos, Event)) -> (Picos, u32) {
        match event {
            Event::Enter(Origin { host, .. })
            | Event::Ack(ReturningAck { host, .. })
            | Event::Open { host } => (time, host),
            _ => unreachable!(),
        }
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
                    agenda.add(time, numbered(action, serial));
                    expected.insert((time, serial));
                } else {
                    let first = expected.first().copied().filter(|&(first, _)| first < time);
                    prop_assert_eq!(agenda.take_before(time).map(number_of), first);
                    now = first.filter(|first| expected.remove(first)).map_or(time, |(at, _)| at);
                }
            }
            let rest = std::iter::from_fn(|| agenda.take_before(u64::MAX));
            prop_assert!(rest.map(number_of).eq(expected));
        }
    }
}
