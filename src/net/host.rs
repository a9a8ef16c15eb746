//! The two ends of a TCP flow, with their access links and the way back.
//!
//! Only the managed queues need events of their own. An access link is a queue that never drops,
//! so the time at which a packet leaves it is known when the packet joins.

use rand::{RngExt, SeedableRng};
use rand_distr::{Distribution, Exp1};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::description::{Cc, Group, Link, Tcp, Web};
use super::event::{Event, FlowHasher, Period, Shared};
use super::flow::FlowTally;
use super::parcel::{Origin, Parcel};
use super::speed::Speed;
use super::tcp::{Ack, Receiver, Segment, Sender, Sequence};
use crate::aqm::queue::NEVER;
use crate::aqm::{Ecn, Packet};
use crate::units::Picos;

/// The rate of an access link in front of slower links.
const ACCESS_RATE: f64 = 100e6;

/// What the hosts of one group share.
pub(super) struct Route {
    tcp: Tcp,
    ecn: Ecn,
    hasher: FlowHasher,
    /// The time of a bare header and of a data packet on an access link.
    header_time: Picos,
    data_time: Picos,
    sink_delay: Picos,
    /// An ACK's time from receiver to sender, but for the sender's own access delay.
    way_back: Picos,
}

impl Route {
    pub fn new(tcp: Tcp, group: &Group, links: &[Link], hasher: FlowHasher) -> Self {
        let links = &links[group.path(links.len())];
        let fastest = links
            .iter()
            .flat_map(Link::rates)
            .map(|(_, rate)| rate)
            .fold(0.0, f64::max);
        let usual = if fastest < ACCESS_RATE {
            ACCESS_RATE
        } else {
            10.0 * fastest
        };
        let access = Speed::new(group.access_rate.unwrap_or(usual));
        let header_time = access.time_for(Tcp::HEADER);
        let link_back = |link: &Link| {
            link.delay + Speed::new(link.aqm.settings.link.rate).time_for(Tcp::HEADER)
        };
        Self {
            tcp,
            ecn: match (tcp.cc, tcp.ecn) {
                (Cc::Dctcp, _) => Ecn::Ect1,
                (_, true) => Ecn::Ect0,
                (_, false) => Ecn::NotEct,
            },
            hasher,
            header_time,
            data_time: access.time_for(Tcp::HEADER + tcp.payload),
            sink_delay: group.sink_delay,
            way_back: group.sink_delay
                + 2 * header_time
                + links.iter().map(link_back).sum::<Picos>(),
        }
    }

    /// The packet that a host of this group sent.
    #[inline]
    pub fn packet(&self, origin: &Origin) -> Packet {
        let (payload, ecn) = if origin.sequence == 0 {
            (0, Ecn::NotEct)
        } else {
            (self.tcp.payload, self.ecn)
        };
        Packet {
            length: Tcp::HEADER + payload,
            hash: self.hasher.hash(origin.flow),
            ecn,
            queue: 0,
        }
    }

    fn access_time(&self, sequence: Sequence) -> Picos {
        if sequence == 0 {
            self.header_time
        } else {
            self.data_time
        }
    }
}

/// A timer that moves on almost every packet and seldom expires. It leaves its event where it is,
/// and adds another when that one comes too early.
struct LazyTimer {
    event_at: Picos,
}

impl LazyTimer {
    #[inline]
    fn cover(&mut self, deadline: Picos, event: Event, shared: &mut Shared) {
        if deadline < self.event_at {
            self.event_at = deadline;
            shared.calendar.add(deadline, event);
        }
    }

    /// Whether the event that came at `now` is the one that counts.
    fn fired(&mut self, now: Picos) -> bool {
        let current = self.event_at == now;
        if current {
            self.event_at = NEVER;
        }
        current
    }
}

/// One flow: its sender, its receiver and their timers.
pub(super) struct Host {
    receiver: Receiver,
    /// When the receiver's access link has sent all that it holds.
    downlink_free: Picos,
    index: u32,
    connection: u16,
    period: Period,
    /// The same for the sender's.
    uplink_free: Picos,
    sender_timer: LazyTimer,
    /// These three join the flow's tally at the end.
    sent: u64,
    retransmissions: u64,
    timeouts: u64,
    /// Nothing before the start, between transfers and after the end.
    sender: Option<Sender>,
    receiver_timer: LazyTimer,
    opened: Picos,
    random: Xoshiro256PlusPlus,
}

impl Host {
    pub fn new(index: u32, period: Period, shared: &mut Shared) -> Self {
        shared
            .calendar
            .add(period.active.start, Event::Open { host: index });
        Self {
            index,
            sent: 0,
            retransmissions: 0,
            timeouts: 0,
            connection: 0,
            sender: None,
            sender_timer: LazyTimer { event_at: NEVER },
            receiver: Receiver::default(),
            receiver_timer: LazyTimer { event_at: NEVER },
            uplink_free: 0,
            downlink_free: 0,
            opened: 0,
            random: Xoshiro256PlusPlus::seed_from_u64(period.seed),
            period,
        }
    }

    pub fn group(&self) -> usize {
        usize::from(self.period.group)
    }

    pub fn add_counts(&self, tallies: &mut [FlowTally]) {
        let tally = &mut tallies[self.period.flow as usize];
        tally.sent += self.sent;
        tally.retransmissions += self.retransmissions;
        tally.timeouts += self.timeouts;
    }

    pub fn open(&mut self, route: &Route, now: Picos, shared: &mut Shared) {
        if now >= self.period.active.end {
            return;
        }
        let packets = route.tcp.web.map_or(Sequence::MAX, |web| {
            self.draw_packets(web, route.tcp.payload)
        });
        let phase = self.random.random_range(0..route.tcp.tick);
        self.sender = Some(Sender::open(&route.tcp, now, packets, phase));
        self.receiver = Receiver::default();
        self.connection = self.connection.wrapping_add(1);
        self.opened = now;
        self.transmit(route, now, shared);
    }

    fn draw_packets(&mut self, web: Web, payload: u32) -> Sequence {
        // A Pareto variable is its least value times e^(E/shape), for a standard exponential E.
        let factor = web.shape.map_or(1.0, |shape| {
            (1.0 - 1.0 / shape) * (self.exponential() / shape).exp()
        });
        (web.mean_bytes * factor / f64::from(payload)).ceil() as Sequence
    }

    fn exponential(&mut self) -> f64 {
        Exp1.sample(&mut self.random)
    }

    #[inline]
    pub fn acknowledged(
        &mut self,
        route: &Route,
        now: Picos,
        connection: u16,
        ack: Ack,
        shared: &mut Shared,
    ) {
        if connection == self.connection
            && let Some(sender) = &mut self.sender
        {
            sender.receive(&route.tcp, now, ack);
            self.transmit(route, now, shared);
        }
    }

    pub fn sender_timer(&mut self, route: &Route, now: Picos, shared: &mut Shared) {
        if self.sender_timer.fired(now)
            && let Some(sender) = &mut self.sender
        {
            if sender.deadline <= now {
                sender.time_out(&route.tcp, now);
                self.timeouts += u64::from(now >= shared.measured.start);
            }
            self.transmit(route, now, shared);
        }
    }

    /// Sends all that the sender allows, and keeps its timer running.
    #[inline]
    fn transmit(&mut self, route: &Route, now: Picos, shared: &mut Shared) {
        let Some(sender) = &mut self.sender else {
            return;
        };
        if now >= self.period.active.end && route.tcp.web.is_none() {
            sender.stop();
        }
        if sender.finished() {
            return self.close(route, now, shared);
        }
        while let Some((Segment { sequence, cwr }, is_retransmission)) = sender.next_segment(now) {
            let Period {
                flow,
                group,
                access_delay,
                ..
            } = self.period;
            self.uplink_free = self
                .uplink_free
                .max(now)
                .saturating_add(route.access_time(sequence));
            let at_router = self.uplink_free.saturating_add(access_delay);
            if shared.measured.contains(&at_router) {
                self.sent += 1;
                self.retransmissions += u64::from(is_retransmission);
            }
            let origin = Origin {
                flow,
                group,
                host: self.index,
                connection: self.connection,
                sequence,
                cwr,
            };
            shared.calendar.add(at_router, Event::Enter(origin));
        }
        self.sender_timer.cover(
            sender.deadline,
            Event::SenderTimer { host: self.index },
            shared,
        );
    }

    fn close(&mut self, route: &Route, now: Picos, shared: &mut Shared) {
        self.sender = None;
        let Some(web) = route.tcp.web else { return };
        if now >= shared.measured.start {
            shared.tallies.groups[self.group()]
                .completions
                .add(now - self.opened, 1);
        }
        let pause = (self.exponential() * web.think as f64) as Picos;
        shared
            .calendar
            .add(now.saturating_add(pause), Event::Open { host: self.index });
    }

    /// Takes a packet that will reach its last router at `at_router`. Nothing can overtake it from
    /// there, so the receiver can act on it now.
    #[inline]
    pub fn deliver(
        &mut self,
        route: &Route,
        at_router: Picos,
        packet: Packet,
        parcel: Parcel,
        shared: &mut Shared,
    ) {
        self.downlink_free = self
            .downlink_free
            .max(at_router)
            .saturating_add(route.access_time(parcel.origin.sequence));
        let arrival = self.downlink_free.saturating_add(route.sink_delay);
        if arrival >= shared.measured.end {
            return;
        }
        let mut new = false;
        if parcel.origin.connection == self.connection {
            let (host, connection) = (self.index, self.connection);
            let way_back = route.way_back + self.period.access_delay;
            let segment = Segment {
                sequence: parcel.origin.sequence,
                cwr: parcel.origin.cwr,
            };
            new = self.receiver.receive(
                &route.tcp,
                arrival,
                segment,
                packet.ecn == Ecn::Ce,
                |sent, Ack { sequence, ece }| {
                    shared.calendar.add(
                        sent + way_back,
                        Event::Ack {
                            host,
                            connection,
                            sequence,
                            ece,
                        },
                    );
                },
            );
            self.cover_held_ack(shared);
        }
        if arrival >= shared.measured.start {
            let new_bytes = if new { packet.length - Tcp::HEADER } else { 0 };
            shared.tallies.delivered(&parcel, packet.length, new_bytes);
        }
    }

    pub fn receiver_timer(&mut self, route: &Route, now: Picos, shared: &mut Shared) {
        if self.receiver_timer.fired(now) {
            if let Some(Ack { sequence, ece }) = self.receiver.release(now) {
                let event = Event::Ack {
                    host: self.index,
                    connection: self.connection,
                    sequence,
                    ece,
                };
                shared
                    .calendar
                    .add(now + route.way_back + self.period.access_delay, event);
            }
            self.cover_held_ack(shared);
        }
    }

    #[inline]
    fn cover_held_ack(&mut self, shared: &mut Shared) {
        if let Some(due) = self.receiver.held_until {
            self.receiver_timer
                .cover(due, Event::ReceiverTimer { host: self.index }, shared);
        }
    }
}
