//! A link whose queue is known only from outside, by what enters it and what leaves.
//!
//! That a packet was dropped shows only later, and so does the queue's length at any time. So
//! [`BlackBoxPort`] logs what it sees, and its meter follows behind, as far as every packet's fate
//! is known. The traffic never waits for that.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::ops::Range;

use super::description::{Link, Network, Traffic};
use super::egress::Egress;
use super::flow::FlowTally;
use super::measured::LinkMetrics;
use super::meter::{Meter, Sampling};
use super::parcel::Parcel;
use super::port::mean_rate;
use super::speed::Speed;
use crate::aqm::queue::{NEVER, Queued};
use crate::aqm::{Ecn, MAX_PACKETS, Packet};
use crate::units::Picos;

/// A packet that starts to leave ends no sooner than one of this length would, so a free link need
/// look only that often. A shorter packet goes on its way a little late.
const LOOKAHEAD_BYTES: u32 = 40;
const LEAST_LOOKAHEAD: Picos = 2000;
/// The meter counts a packet as dropped once this many that came later have left, so that the log
/// stays short when a flow ends with a drop.
const MOST_OVERTAKEN: u64 = 32_768;

/// A queue that holds its packets itself. It has its own clock, which only `run_until` advances.
pub trait PacketQueue {
    /// Gives it a packet now. Returns a ticket for it, unless it is lost at a stalled input.
    fn offer(&mut self, packet: &Packet, flow: u32, is_tcp: bool) -> Option<u32>;

    /// Runs to `until`, or until a packet has left, which none starts to do before `link_free`.
    /// With `NEVER`, it runs until it holds nothing.
    fn run_until(&mut self, until: Picos, link_free: Picos) -> Option<Departure>;

    /// The ticket of a packet that has turned out to be dropped.
    fn next_drop(&mut self) -> Option<u32>;

    /// Hears how much of the run is done, from 0 to 1, and returns whether it has failed.
    fn poll(&mut self, done: f64) -> bool;
}

#[derive(Debug, Clone, Copy)]
pub struct Departure {
    pub ticket: u32,
    pub marked: bool,
    /// When its first byte left.
    pub started: Picos,
    /// How long the queue took to hand it over. The link is busy for no less.
    pub handover: Picos,
}

/// A packet whose fate is open.
struct Inside {
    packet: Packet,
    parcel: Parcel,
    since: Picos,
    /// The count of departures at which the meter stops waiting for it.
    overdue_at: u64,
    is_metered_as_dropped: bool,
}

enum Entry {
    /// With no ticket, it never entered.
    Arrival {
        ticket: Option<u32>,
        flow: u32,
        length: u32,
    },
    /// Its payload is its flow.
    Departure {
        queued: Queued<u32>,
        was_in_backlog: bool,
    },
    /// Bits per second.
    Sending(u64),
}

/// Packets and bytes.
#[derive(Clone, Copy, Default)]
struct Backlog([u64; 2]);

impl Backlog {
    /// Whether a packet of `length` would bring it close to `peak`. From outside, that is the only
    /// sign that a drop was an overflow.
    fn nears(self, peak: Self, length: u32) -> bool {
        let more = [2, 2 * u64::from(length)];
        (0..2).any(|unit| self.0[unit] + more[unit] > peak.0[unit] - peak.0[unit] / 32)
    }
}

pub(super) struct BlackBoxPort<'a, Q> {
    queue: &'a mut Q,
    network: &'a Network,
    speed: Speed,
    wake_at: Picos,
    inside: BTreeMap<u32, Inside>,
    departures: u64,
    /// Packets that have left the queue, each with the time of its last bit on the wire.
    leaving: VecDeque<(Picos, Packet, Parcel)>,
    /// When the wire is free, and the bytes that it had still to send at an earlier time.
    wire_free: Picos,
    on_wire: Option<(Picos, f64)>,
    latest_arrival: Picos,

    /// In order of time.
    log: VecDeque<(Picos, Entry)>,
    /// The tickets of dropped packets whose arrivals are still in the log.
    dropped: BTreeSet<u32>,
    meter: Meter,
    /// Of the packets that will leave, at the meter's time.
    backlog: Backlog,
    peak: Backlog,
}

impl<'a, Q: PacketQueue> BlackBoxPort<'a, Q> {
    pub fn new(network: &'a Network, link: &Link, sampling: Sampling, queue: &'a mut Q) -> Self {
        Self {
            queue,
            network,
            speed: Speed::new(link.aqm.settings.link.rate),
            wake_at: NEVER,
            inside: BTreeMap::new(),
            departures: 0,
            leaving: VecDeque::new(),
            wire_free: 0,
            on_wire: None,
            latest_arrival: 0,
            log: VecDeque::new(),
            dropped: BTreeSet::new(),
            meter: Meter::new(sampling),
            backlog: Backlog::default(),
            peak: Backlog::default(),
        }
    }

    fn add_to_log(&mut self, time: Picos, entry: Entry) {
        let later = self
            .log
            .iter()
            .rev()
            .take_while(|(logged, _)| *logged > time)
            .count();
        self.log.insert(self.log.len() - later, (time, entry));
    }

    fn advance(&mut self, now: Picos) {
        let is_down = self.speed.bits_per_second == 0;
        while let Some(departure) = self
            .queue
            .run_until(now, if is_down { NEVER } else { self.wire_free })
        {
            self.depart(departure);
        }
        self.clear_wire(now);
        self.collect_drops();
    }

    fn collect_drops(&mut self) {
        while let Some(ticket) = self.queue.next_drop() {
            if self
                .inside
                .remove(&ticket)
                .is_some_and(|inside| !inside.is_metered_as_dropped)
            {
                self.dropped.insert(ticket);
            }
        }
    }

    fn clear_wire(&mut self, now: Picos) {
        if self.wire_free <= now && self.on_wire.take().is_some() {
            self.add_to_log(self.wire_free, Entry::Sending(0));
        }
    }

    fn depart(&mut self, departure: Departure) {
        let Departure {
            ticket,
            marked,
            started,
            handover,
        } = departure;
        let Some(Inside {
            mut packet,
            parcel,
            since,
            is_metered_as_dropped,
            ..
        }) = self.inside.remove(&ticket)
        else {
            return;
        };
        let started = started.max(since);
        self.clear_wire(started);
        self.departures += 1;
        if marked {
            packet.ecn = Ecn::Ce;
        }
        let queued = Queued {
            packet,
            since,
            marked,
            payload: parcel.origin.flow,
        };
        self.add_to_log(
            started,
            Entry::Departure {
                queued,
                was_in_backlog: !is_metered_as_dropped,
            },
        );
        // A bus that is slower than the link spreads the packet's bits over its own time.
        let wire_time = self.speed.time_for(packet.length);
        let share = wire_time as f64 / wire_time.max(handover) as f64;
        let sending = (self.speed.bits_per_second as f64 * share).round() as u64;
        self.add_to_log(started, Entry::Sending(sending));
        self.wire_free = started.saturating_add(wire_time.max(handover));
        self.on_wire = Some((started, packet.length.into()));
        let waited = parcel.waited + (started - since);
        self.leaving
            .push_back((self.wire_free, packet, Parcel { waited, ..parcel }));
    }

    fn plan_wake(&mut self, now: Picos) {
        self.wake_at = match self.leaving.front() {
            // In an outage the end is out of reach, but there is work.
            Some((end, ..)) => now.max(*end).min(NEVER - 1),
            None if self.inside.is_empty() => NEVER,
            None => now.saturating_add(self.speed.time_for(LOOKAHEAD_BYTES).max(LEAST_LOOKAHEAD)),
        };
    }

    /// Whether the packet with this ticket was dropped, if that is known.
    fn was_dropped(&mut self, ticket: u32) -> Option<bool> {
        let Some(inside) = self.inside.get_mut(&ticket) else {
            return Some(self.dropped.remove(&ticket));
        };
        inside.is_metered_as_dropped = self.departures >= inside.overdue_at;
        inside.is_metered_as_dropped.then_some(true)
    }

    /// Gives the meter what is known of the time before `until`.
    fn follow_log(&mut self, until: Picos, flows: &mut [FlowTally]) {
        while let Some((time, entry)) = self.log.pop_front_if(|(time, _)| *time < until) {
            let was_dropped = match entry {
                Entry::Arrival {
                    ticket: Some(ticket),
                    ..
                } => self.was_dropped(ticket),
                _ => Some(true),
            };
            let Some(was_dropped) = was_dropped else {
                return self.log.push_front((time, entry));
            };
            self.meter.begin(time);
            match entry {
                Entry::Arrival {
                    flow,
                    length,
                    ticket,
                } if was_dropped => {
                    let is_overflow = ticket.is_none() || self.backlog.nears(self.peak, length);
                    self.meter.totals.offered_bytes += u64::from(length);
                    self.meter_drop(is_overflow, &mut flows[flow as usize]);
                }
                Entry::Arrival { length, .. } => {
                    self.meter.arrived(length);
                    for (unit, amount) in [1, length.into()].into_iter().enumerate() {
                        self.backlog.0[unit] += amount;
                        self.peak.0[unit] = self.peak.0[unit].max(self.backlog.0[unit]);
                    }
                }
                Entry::Departure {
                    queued,
                    was_in_backlog,
                } => {
                    self.meter.departed(&queued);
                    self.meter.totals.marks += u64::from(queued.marked);
                    flows[queued.payload as usize].marks +=
                        u64::from(queued.marked && self.meter.measuring());
                    if was_in_backlog {
                        self.backlog.0[0] -= 1;
                        self.backlog.0[1] -= u64::from(queued.packet.length);
                    }
                }
                Entry::Sending(bits_per_second) => self.meter.gauges.sending = bits_per_second,
            }
            self.meter.gauges.queue = self.backlog.0[0].min(MAX_PACKETS.into()) as u32;
        }
    }

    fn meter_drop(&mut self, is_overflow: bool, flow: &mut FlowTally) {
        let measuring = u64::from(self.meter.measuring());
        let totals = &mut self.meter.totals;
        let (of_link, of_flow) = if is_overflow {
            (&mut totals.overflow_drops, &mut flow.overflow_drops)
        } else {
            (&mut totals.early_drops, &mut flow.early_drops)
        };
        *of_link += 1;
        *of_flow += measuring;
        totals.arrivals += 1;
    }
}

impl<Q: PacketQueue> Egress for BlackBoxPort<'_, Q> {
    fn free_at(&self) -> Picos {
        self.wake_at
    }

    fn arrive(&mut self, now: Picos, packet: Packet, parcel: Parcel, flows: &mut [FlowTally]) {
        self.advance(now);
        let (flow, group) = (parcel.origin.flow, usize::from(parcel.origin.group));
        let is_tcp = matches!(self.network.traffic[group].traffic, Traffic::Tcp(_));
        let ticket = self.queue.offer(&packet, flow, is_tcp);
        if let Some(ticket) = ticket {
            let overdue_at = self.departures + self.inside.len() as u64 + MOST_OVERTAKEN;
            let inside = Inside {
                packet,
                parcel,
                since: now,
                overdue_at,
                is_metered_as_dropped: false,
            };
            self.inside.insert(ticket, inside);
        }
        self.latest_arrival = now;
        self.add_to_log(
            now,
            Entry::Arrival {
                ticket,
                flow,
                length: packet.length,
            },
        );
        self.follow_log(now, flows);
    }

    fn serve(&mut self, now: Picos, _: &mut [FlowTally]) -> Option<(Packet, Parcel)> {
        self.advance(now);
        let finished = self.leaving.pop_front_if(|(end, ..)| *end <= now);
        self.plan_wake(now);
        finished.map(|(_, packet, parcel)| (packet, parcel))
    }

    fn change_speed(&mut self, now: Picos, speed: Speed) {
        self.advance(now);
        if let (Some((since, bytes)), Some((end, ..))) = (self.on_wire, self.leaving.back_mut()) {
            let sent = now.saturating_sub(since) as f64 / self.speed.picos_per_byte;
            let bytes = (bytes - sent).max(f64::MIN_POSITIVE);
            self.wire_free = now.saturating_add((bytes * speed.picos_per_byte).round() as Picos);
            *end = self.wire_free;
            self.on_wire = Some((now, bytes));
            self.add_to_log(now, Entry::Sending(speed.bits_per_second));
        }
        self.speed = speed;
        self.plan_wake(now);
    }

    fn poll(&mut self, done: f64) -> bool {
        self.queue.poll(done)
    }

    fn idle_since(&self, _: Picos) -> Picos {
        self.wire_free.max(self.latest_arrival)
    }

    fn finish(&mut self, link: &Link, span: Range<Picos>, flows: &mut [FlowTally]) -> LinkMetrics {
        self.advance(span.end);
        // What is still inside either waits or was dropped. Only emptying the queue tells which.
        while let Some(departure) = self.queue.run_until(NEVER, 0) {
            self.depart(departure);
        }
        self.collect_drops();
        self.inside.clear();
        // A run with a duration has no arrival at its end. One without may end with a drop.
        self.follow_log(span.end.max(self.latest_arrival + 1), flows);
        self.meter.advance(span.end);
        self.meter.report(&link.aqm, mean_rate(link, span))
    }
}
