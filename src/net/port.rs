//! A link's queue, its transmitter and its meter.

use std::ops::Range;

use super::description::Link;
use super::egress::Egress;
use super::flow::FlowTally;
use super::measured::LinkMetrics;
use super::meter::{Meter, Sampling};
use super::parcel::Parcel;
use super::speed::Speed;

use crate::aqm::queue::{NEVER, Observer, Queue, Queued};
use crate::aqm::{Cause, Decide, Packet, Response};
use crate::units::Picos;

pub(super) struct Port<'a, D> {
    core: &'a mut D,
    queue: Queue<Parcel>,
    meter: Meter,
    speed: Speed,
    /// The packet on the wire, and when its last bit leaves; [`NEVER`] while there is none.
    sending: Option<(Packet, Parcel)>,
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
            speed: Speed::new(link.aqm.settings.link.rate),
            sending: None,
            free_at: NEVER,
            core,
        }
    }

    #[inline]
    fn begin(&mut self, now: Picos) {
        self.queue.advance(now, self.core, &mut self.meter);
        self.meter.begin(now);
    }
}

impl<D: Decide> Egress for Port<'_, D> {
    #[inline]
    fn free_at(&self) -> Picos {
        self.free_at
    }

    #[inline]
    fn arrive(&mut self, now: Picos, packet: Packet, parcel: Parcel, flows: &mut [FlowTally]) {
        self.begin(now);
        self.meter.totals.arrivals += 1;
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

    #[inline]
    fn serve(&mut self, now: Picos, flows: &mut [FlowTally]) -> Option<(Packet, Parcel)> {
        self.begin(now);
        let finished = self.sending.take();
        self.free_at = NEVER;
        self.meter.gauges.sending = 0;
        if let Some(next) = self.queue.depart(
            now,
            self.core,
            &mut PortObserver {
                meter: &mut self.meter,
                flows,
            },
        ) {
            self.meter.departed(&next);
            self.meter.gauges.sending = self.speed.bits_per_second;
            self.free_at = now + self.speed.time_for(next.packet.length);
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
            let bytes_left = (self.free_at - now) as f64 / self.speed.picos_per_byte;
            self.free_at = now + (bytes_left * speed.picos_per_byte).round() as Picos;
            self.meter.gauges.sending = speed.bits_per_second;
        }
        self.speed = speed;
    }

    fn poll(&mut self, done: f64) -> bool {
        self.core.progress(done);
        self.core.halted()
    }

    fn finish(&mut self, link: &Link, span: Range<Picos>, _: &mut [FlowTally]) -> LinkMetrics {
        self.queue.advance(span.end, self.core, &mut self.meter);
        self.meter.advance(span.end);
        self.meter.report(&link.aqm, mean_rate(link, span))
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
