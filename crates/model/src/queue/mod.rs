//! The queue's side of the core contract: it sends the beats and carries out the decisions.
//!
//! A [`Queue`] holds [`Queued`] packets in a buffer, and runs the tick, commit and idle timers. It
//! asks a core about every event, and tells an [`Observer`] of each mark and drop.

mod buffer;
mod timers;

use buffer::SharedBuffer;
pub use buffer::{Capacity, Queued, limits};
use timers::Timers;
pub use timers::{NEVER, REST_AFTER};

use crate::units::Picos;
use crate::{
    Beat, Cause, Config, Decide, Decision, Ecn, MAX_BYTES, MAX_LENGTH, Packet, Response, Verdict,
};

/// Hears what happens inside a [`Queue`].
pub trait Observer<T> {
    /// The core answered a beat at `time`. Times never fall.
    fn answered(&mut self, _time: Picos, _response: &Response) {}

    /// A packet was marked. No packet is reported twice.
    fn marked(&mut self, _queued: &Queued<T>) {}

    /// A packet was discarded.
    fn dropped(&mut self, _queued: Queued<T>, _cause: Cause) {}
}

impl<T> Observer<T> for () {}

/// A buffer and its timers, managed by a core. Each packet carries a `T`.
///
/// The times given to it must never fall. It stays within its limits whatever the core answers: a
/// packet that does not fit is an overflow, a mark on a packet that cannot take one is a drop, and
/// the first usable queue stands in for one that is out of range or empty.
pub struct Queue<T> {
    buffer: SharedBuffer<T>,
    timers: Timers,
    asks_on_departure: bool,
    fine_sojourn: bool,
    settles_at_zero: bool,
    /// Whether the last call of `depart` gave the link a packet.
    sending: bool,
    next_queue: u16,
    average: u32,
}

impl<T> Queue<T> {
    /// An empty queue at time 0. It writes the registers of `core`, with `seed` for its random
    /// source.
    pub fn new(config: &Config, seed: u32, core: &mut impl Decide) -> Self {
        for write in config.writes(seed) {
            core.decide(&write);
        }
        Self {
            buffer: SharedBuffer::new(config),
            timers: Timers::new(config),
            asks_on_departure: config.departures,
            fine_sojourn: config.fine_sojourn,
            settles_at_zero: config.settles_at_zero,
            sending: false,
            next_queue: 0,
            average: 0,
        }
    }

    /// The packets that wait.
    pub fn packets(&self) -> u32 {
        self.buffer.packets()
    }

    /// The bytes that wait.
    pub fn bytes(&self) -> u32 {
        self.buffer.bytes()
    }

    /// When a timer is next due. Timers move no packet, so calling late changes nothing.
    pub fn next_timer(&self) -> Option<Picos> {
        Some(self.timers.next()).filter(|&time| time != NEVER)
    }

    /// Sends a beat for each timer that is due by `now`. `arrive` and `depart` do this first.
    #[inline]
    pub fn advance(&mut self, now: Picos, core: &mut impl Decide, observer: &mut impl Observer<T>) {
        if self.timers.next() <= now {
            self.fire_timers(now, core, observer);
        }
    }

    /// Offers a packet to the queue.
    #[inline]
    pub fn arrive(
        &mut self,
        now: Picos,
        packet: Packet,
        payload: T,
        core: &mut impl Decide,
        observer: &mut impl Observer<T>,
    ) {
        self.advance(now, core, observer);
        let packet = Packet {
            length: packet.length.min(MAX_LENGTH),
            queue: 0,
            ..packet
        };
        let fits = self.buffer.has_room_for(packet.length);
        let flags = if fits {
            Beat::ARRIVAL
        } else {
            Beat::ARRIVAL | Beat::FULL
        };
        let response = self.ask(
            now,
            &Beat {
                arrival: packet,
                ..self.beat(flags, now)
            },
            core,
            observer,
        );
        let decision = response.arrival;
        let queue = self.buffer.queue_to_join(response.queue_to_join());
        let queued = Queued {
            packet,
            since: now,
            marked: false,
            payload,
        };
        match decision.verdict() {
            Verdict::Pass if fits => self.buffer.push(queue, queued),
            Verdict::Drop if decision.evicts() => {
                self.buffer.push(queue, queued);
                self.evict(now, [response.queue_to_serve(), queue], core, observer);
            }
            Verdict::Drop if decision.hits_head() => {
                self.drop_heads(queue, queued, decision.cause(), observer)
            }
            Verdict::Drop => observer.dropped(queued, decision.cause()),
            Verdict::Mark if fits && decision.hits_head() => {
                self.buffer.push(queue, queued);
                if let Some(first) = self.buffer.first_markable(queue) {
                    mark(first, observer);
                }
            }
            Verdict::Mark if fits => {
                if let Some(queued) = apply(decision, queued, observer) {
                    self.buffer.push(queue, queued);
                }
            }
            Verdict::Pass | Verdict::Mark => observer.dropped(queued, Cause::Overflow),
        }
        let empty = self.packets() == 0;
        self.timers.packet(now, empty);
        if empty && !self.sending {
            self.timers.silent(now, false);
        }
    }

    /// Takes the next packet to send. Call it whenever the link is free, also if nothing waits:
    /// that is how the queue learns that the link has fallen silent.
    #[inline]
    pub fn depart(
        &mut self,
        now: Picos,
        core: &mut impl Decide,
        observer: &mut impl Observer<T>,
    ) -> Option<Queued<T>> {
        self.advance(now, core, observer);
        while let Some(queue) = self.buffer.queue_to_serve(self.next_queue)
            && let Some(queued) = self.buffer.pop(queue)
        {
            self.timers.packet(now, self.packets() == 0);
            let mut decision = Decision::PASS;
            if self.asks_on_departure {
                let beat = self.departure_beat(now, queue, &queued);
                decision = self.ask(now, &beat, core, observer).departure;
            }
            if let Some(queued) = apply(decision, queued, observer) {
                self.sending = true;
                return Some(queued);
            }
        }
        self.timers.silent(now, std::mem::take(&mut self.sending));
        self.advance(now, core, observer);
        None
    }

    #[inline]
    fn beat(&self, flags: u8, now: Picos) -> Beat {
        let (packets, bytes) = (self.packets() as u16, self.bytes());
        Beat {
            flags,
            packets,
            bytes,
            time: Beat::time_of(now),
            ..Beat::default()
        }
    }

    #[inline]
    fn departure_beat(&self, now: Picos, queue: u16, queued: &Queued<T>) -> Beat {
        let wait = now - queued.since;
        let mut beat = Beat {
            departure: queued.packet,
            sojourn: Beat::sojourn_of(wait),
            ..self.beat(Beat::DEPARTURE, now)
        };
        beat.set_departure_queue(queue);
        if self.fine_sojourn {
            beat.set_sojourn_fraction(Beat::sojourn_fraction_of(wait));
        }
        beat
    }

    #[inline]
    fn ask(
        &mut self,
        now: Picos,
        beat: &Beat,
        core: &mut impl Decide,
        observer: &mut impl Observer<T>,
    ) -> Response {
        let response = core.decide(beat);
        (self.next_queue, self.average) = (response.queue_to_serve(), response.average);
        observer.answered(now, &response);
        response
    }

    fn fire_timers(&mut self, now: Picos, core: &mut impl Decide, observer: &mut impl Observer<T>) {
        while let Some(time) = self.next_timer().filter(|&time| time <= now) {
            let settled = self.settles_at_zero && self.average == 0 && core.has_golden_average();
            let Some(flag) = self.timers.fire(settled) else {
                continue;
            };
            let mut beat = self.beat(flag, time);
            if flag == Beat::TICK {
                beat.sojourn = self
                    .buffer
                    .oldest()
                    .map_or(0, |since| Beat::sojourn_of(time - since));
            }
            self.ask(time, &beat, core, observer);
        }
    }

    /// Discards a packet from the front of the first of `victims` that has one, and more until the
    /// limits hold. The last is the arrival's queue, which always has enough.
    #[cold]
    fn evict(
        &mut self,
        now: Picos,
        victims: [u16; 2],
        core: &mut impl Decide,
        observer: &mut impl Observer<T>,
    ) {
        while let Some(queue) = victims.iter().find_map(|&each| self.buffer.occupied(each))
            && let Some(queued) = self.buffer.pop(queue)
        {
            let mut beat = self.departure_beat(now, queue, &queued);
            beat.bytes = beat.bytes.min(MAX_BYTES);
            beat.set_discard(true);
            self.ask(now, &beat, core, observer);
            observer.dropped(queued, Cause::Overflow);
            if !self.buffer.is_over_limit() {
                return;
            }
        }
    }

    /// Drops the front packet for `cause`, and more until the arrival fits. The arrival is last in
    /// line.
    fn drop_heads(
        &mut self,
        queue: u16,
        arrival: Queued<T>,
        mut cause: Cause,
        observer: &mut impl Observer<T>,
    ) {
        while self.buffer.could_ever_hold(arrival.packet.length)
            && let Some(head) = self.buffer.pop(queue)
        {
            observer.dropped(head, cause);
            if self.buffer.has_room_for(arrival.packet.length) {
                return self.buffer.push(queue, arrival);
            }
            cause = Cause::Overflow;
        }
        observer.dropped(arrival, cause);
    }
}

/// Carries out a decision on one packet, and returns the packet if it lives.
#[inline]
fn apply<T>(
    decision: Decision,
    mut queued: Queued<T>,
    observer: &mut impl Observer<T>,
) -> Option<Queued<T>> {
    match decision.verdict() {
        Verdict::Pass => {}
        Verdict::Mark if queued.packet.ecn.capable() => mark(&mut queued, observer),
        Verdict::Mark | Verdict::Drop => {
            observer.dropped(queued, decision.cause());
            return None;
        }
    }
    Some(queued)
}

fn mark<T>(queued: &mut Queued<T>, observer: &mut impl Observer<T>) {
    queued.packet.ecn = Ecn::Ce;
    if !std::mem::replace(&mut queued.marked, true) {
        observer.marked(queued);
    }
}
