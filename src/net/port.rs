//! A link's queue, its transmitter and its meter.

use std::ops::Range;

use super::description::Link;
use super::egress::Egress;
use super::flow::FlowTally;
use super::measured::LinkMetrics;
use super::meter::{Meter, Sampling};
use super::parcel::Parcel;
use super::speed::Speed;
use super::states::{Reading, StateLog};

use crate::Result;
use crate::aqm::queue::{NEVER, Observer, Queue, Queued};
use crate::aqm::{Beat, Cause, Decide, Packet, Response};
use crate::traffic::Opportunities;
use crate::units::{Picos, SECOND};

/// When a link with work is free during an outage. Only a change of rate ends the wait.
const STALLED: Picos = NEVER - 1;

pub(super) struct Port<'a, D> {
    core: &'a mut D,
    queue: Queue<Parcel>,
    meter: Meter,
    states: StateLog,
    speed: Speed,
    /// A trace's chances to send, which take the place of `speed`.
    trace: Option<Box<Opportunities>>,
    /// The packet on the wire.
    sending: Option<(Packet, Parcel)>,
    /// What an outage has left of it.
    bytes_left: f64,
    /// When its last bit leaves, or else when a packet that waits may start, or else [`NEVER`].
    free_at: Picos,
}

/// Tells both the link's meter and the flows' tallies.
struct PortObserver<'a> {
    meter: &'a mut Meter,
    flows: &'a mut [FlowTally],
}

impl Observer<Parcel> for PortObserver<'_> {
    #[inline]
    fn answered(&mut self, time: Picos, response: &Response) {
        Observer::<Parcel>::answered(self.meter, time, response);
    }

    fn marked(&mut self, queued: &Queued<Parcel>) {
        self.flows[queued.payload.origin.flow as usize].marks += u64::from(self.meter.measuring());
        self.meter.marked(queued);
    }

    fn dropped(&mut self, queued: Queued<Parcel>, cause: Cause) {
        let flow = &mut self.flows[queued.payload.origin.flow as usize];
        let count = if cause == Cause::Overflow {
            &mut flow.overflow_drops
        } else {
            &mut flow.early_drops
        };
        *count += u64::from(self.meter.measuring());
        self.meter.dropped(queued, cause);
    }
}

impl<'a, D: Decide> Port<'a, D> {
    pub fn new(link: &Link, sampling: Sampling, seed: u32, core: &'a mut D) -> Self {
        Self {
            queue: Queue::new(&link.aqm, seed, core),
            meter: Meter::new(sampling),
            states: StateLog::new(0, 0),
            speed: Speed::new(link.aqm.settings.link.rate),
            trace: link
                .trace
                .as_ref()
                .map(|trace| Box::new(trace.opportunities())),
            sending: None,
            bytes_left: 0.0,
            free_at: NEVER,
            core,
        }
    }

    /// Adds the model's inner values to a series of up to `points`.
    pub fn log_states(&mut self, points: usize) {
        self.states = StateLog::new(self.meter.series_step(), points);
    }

    #[cold]
    fn inner_values(&self) -> Reading {
        self.core.inner_values(&Beat {
            packets: self.queue.packets() as u16,
            bytes: self.queue.bytes(),
            ..Beat::default()
        })
    }

    #[inline(always)]
    fn begin(&mut self, now: Picos) {
        if now >= self.states.due() {
            self.states.record(now, &self.inner_values());
        }
        self.queue.advance(now, self.core, &mut self.meter);
        self.meter.begin(now);
    }

    /// When the link can next start a packet.
    #[inline]
    fn ready_at(&mut self, now: Picos) -> Picos {
        match &mut self.trace {
            Some(trace) => trace.next_from(now).min(STALLED),
            None if self.speed.bits_per_second == 0 => STALLED,
            None => now,
        }
    }

    /// Starts a packet, and returns when its last bit will leave.
    #[inline]
    fn transmit(&mut self, now: Picos, bytes: u32) -> Picos {
        match &mut self.trace {
            Some(trace) => trace.spend(bytes).min(STALLED),
            None => {
                self.meter.gauges.sending = self.speed.bits_per_second;
                now + self.speed.time_for(bytes)
            }
        }
    }
}

impl<D: Decide> Egress for Port<'_, D> {
    #[inline]
    fn free_at(&self) -> Picos {
        self.free_at
    }

    #[inline(always)]
    fn arrive(&mut self, now: Picos, packet: Packet, parcel: Parcel, flows: &mut [FlowTally]) {
        self.begin(now);
        self.meter.arrived(packet.length);
        self.queue.arrive(
            now,
            packet,
            parcel,
            self.core,
            &mut PortObserver {
                meter: &mut self.meter,
                flows,
            },
        );
        self.meter.gauges.queue = self.queue.packets();
    }

    #[inline(always)]
    fn serve(&mut self, now: Picos, flows: &mut [FlowTally]) -> Option<(Packet, Parcel)> {
        self.begin(now);
        let finished = self.sending.take();
        self.free_at = NEVER;
        self.meter.gauges.sending = 0;
        if self.trace.is_some()
            && let Some((packet, _)) = &finished
        {
            // Such a link has no rate to integrate, so a packet's bits count all at once.
            self.meter.totals.sending += u128::from(8 * packet.length) * u128::from(SECOND);
        }
        // A packet waits in the queue, and not on the wire, for a link that cannot send.
        let ready_at = self.ready_at(now);
        if ready_at > now && self.queue.packets() > 0 {
            self.free_at = ready_at;
            return finished;
        }
        if let Some(next) = self.queue.depart(
            now,
            self.core,
            &mut PortObserver {
                meter: &mut self.meter,
                flows,
            },
        ) {
            self.meter.departed(&next);
            self.free_at = self.transmit(now, next.packet.length);
            let waited = next.payload.waited + (now - next.since);
            self.sending = Some((
                next.packet,
                Parcel {
                    waited,
                    ..next.payload
                },
            ));
        }
        self.meter.gauges.queue = self.queue.packets();
        finished
    }

    fn change_speed(&mut self, now: Picos, speed: Speed) {
        self.begin(now);
        if self.sending.is_some() {
            if self.free_at != STALLED {
                self.bytes_left = (self.free_at - now) as f64 / self.speed.picos_per_byte;
            }
            self.free_at = match speed.bits_per_second {
                0 => STALLED,
                _ => now + (self.bytes_left * speed.picos_per_byte).round() as Picos,
            };
            self.meter.gauges.sending = speed.bits_per_second;
        } else if self.free_at == STALLED {
            self.free_at = now;
        }
        self.speed = speed;
    }

    fn poll(&mut self, done: f64) -> bool {
        self.core.progress(done);
        self.core.halted() || self.health().is_err()
    }

    fn finish(&mut self, link: &Link, span: Range<Picos>, _: &mut [FlowTally]) -> LinkMetrics {
        let end = span.end;
        self.queue.advance(end, self.core, &mut self.meter);
        self.meter.advance(end);
        let capacity = match &mut self.trace {
            Some(trace) => trace.mean_rate(span),
            None => mean_rate(link, span),
        };
        let mut metrics = self.meter.report(&link.aqm, capacity);
        let points = metrics.series.queue.len();
        metrics.series.state = self.states.columns(end, &self.inner_values(), points);
        metrics
    }

    fn health(&self) -> Result<()> {
        self.trace.as_ref().map_or(Ok(()), |trace| trace.health())
    }
}

/// A link's capacity in bits per second, averaged over `span`.
pub(super) fn mean_rate(link: &Link, span: Range<Picos>) -> f64 {
    let ends = link
        .rate_changes
        .iter()
        .map(|&(time, _)| time)
        .chain([NEVER]);
    let share = |((start, rate), end): ((Picos, f64), Picos)| {
        let overlap = end.min(span.end).saturating_sub(start.max(span.start));
        rate.round()
            * super::histogram::ratio(overlap as f64, span.end.saturating_sub(span.start) as f64)
    };
    link.rates().zip(ends).map(share).sum()
}
