//! The two ends of a TCP flow, with their access links and the way back.
//!
//! Only the managed queues need events of their own. An access link is a queue that never drops,
//! so the time at which a packet leaves it is known when the packet joins.

use rand::{RngExt, SeedableRng};
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::completion::Transfer;
use super::description::{Arrivals, Tcp};
use super::event::{Event, ReturningAck};
use super::parcel::{Origin, Parcel};
use super::route::Route;
use super::shared::{Period, Shared};
use super::tcp::{Ack, Connection, Segment, Sequence};
use crate::aqm::Packet;
use crate::aqm::queue::NEVER;
use crate::units::Picos;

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
            shared.agenda.add(deadline, event);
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

/// One connection at a time, with its timers.
pub(super) struct Host {
    index: u32,
    period: Period,
    /// Who gives it its transfers. Without one, it starts its own.
    dispatcher: Option<u32>,
    /// The latest connection. Its receiver still answers when the sender is no longer `open`.
    connection: Option<Connection>,
    open: bool,
    /// Counts the connections, and wraps.
    serial: u16,
    opened: Picos,
    packets: Sequence,
    /// When the sender's and the receiver's access links have sent all that they hold.
    uplink_free: Picos,
    downlink_free: Picos,
    loss_timer: LazyTimer,
    pacing_timer: LazyTimer,
    receiver_timer: LazyTimer,
    random: Xoshiro256PlusPlus,
}

impl Host {
    pub fn new(index: u32, period: Period, dispatcher: Option<u32>) -> Self {
        Self {
            index,
            dispatcher,
            connection: None,
            open: false,
            serial: 0,
            opened: 0,
            packets: 0,
            uplink_free: 0,
            downlink_free: 0,
            loss_timer: LazyTimer { event_at: NEVER },
            pacing_timer: LazyTimer { event_at: NEVER },
            receiver_timer: LazyTimer { event_at: NEVER },
            random: Xoshiro256PlusPlus::seed_from_u64(period.seed),
            period,
        }
    }

    /// Gives a host that has finished to another flow of its group.
    pub fn reassign(&mut self, period: Period) {
        self.period = period;
    }

    pub fn group(&self) -> usize {
        usize::from(self.period.group)
    }

    /// When its latest connection was opened.
    pub fn opened(&self) -> Picos {
        self.opened
    }

    pub fn open(&mut self, route: &Route, now: Picos, shared: &mut Shared) {
        if now >= self.period.active.end {
            return;
        }
        self.packets = route.tcp.web.as_ref().map_or(Sequence::MAX, |web| {
            (web.sizes.draw(&mut self.random) / f64::from(route.tcp.payload))
                .ceil()
                .max(1.0) as Sequence
        });
        self.connection = Some(Connection::open(
            &route.tcp,
            now,
            self.packets,
            &mut self.random,
        ));
        self.open = true;
        self.serial = self.serial.wrapping_add(1);
        self.opened = now;
        self.transmit(route, now, shared);
    }

    #[inline]
    fn open_connection(&mut self) -> Option<&mut Connection> {
        self.connection.as_mut().filter(|_| self.open)
    }

    #[inline(always)]
    pub fn take_ack(&mut self, route: &Route, now: Picos, ack: ReturningAck, shared: &mut Shared) {
        if ack.connection == self.serial
            && let Some(connection) = self.open_connection()
        {
            let ReturningAck {
                sequence,
                ece,
                arrivals,
                ..
            } = ack;
            connection.take_ack(
                &route.tcp,
                now,
                Ack {
                    sequence,
                    ece,
                    arrivals,
                },
            );
            self.transmit(route, now, shared);
        }
    }

    pub fn loss_timer(&mut self, route: &Route, now: Picos, shared: &mut Shared) {
        if self.loss_timer.fired(now)
            && let Some(connection) = self.open_connection()
        {
            if connection.deadline() <= now && connection.expire(&route.tcp, now) {
                shared.tallies.flows[self.period.flow as usize].timeouts +=
                    u64::from(now >= shared.measured.start);
            }
            self.transmit(route, now, shared);
        }
    }

    pub fn pacing_timer(&mut self, route: &Route, now: Picos, shared: &mut Shared) {
        if self.pacing_timer.fired(now) && self.open {
            self.transmit(route, now, shared);
        }
    }

    /// Sends all that the open connection allows, and keeps its timers running.
    #[inline(always)]
    fn transmit(&mut self, route: &Route, now: Picos, shared: &mut Shared) {
        let Some(connection) = &mut self.connection else {
            return;
        };
        if now >= self.period.active.end && route.tcp.web.is_none() {
            connection.stop();
        }
        if connection.finished() {
            return self.close(route, now, shared);
        }
        let Period {
            flow,
            group,
            access_delay,
            ..
        } = self.period;
        let host = self.index;
        let resume_at = connection.transmit(
            &route.tcp,
            now,
            self.uplink_free,
            #[inline(always)]
            |Segment { sequence, flags }| {
                self.uplink_free = self
                    .uplink_free
                    .max(now)
                    .saturating_add(route.access_time(sequence));
                let at_router = self.uplink_free.saturating_add(access_delay);
                if shared.measured.contains(&at_router) {
                    let tally = &mut shared.tallies.flows[flow as usize];
                    tally.sent += 1;
                    tally.retransmissions += u64::from(flags.is_retransmission);
                }
                let origin = Origin {
                    flow,
                    group,
                    host,
                    connection: self.serial,
                    sequence,
                    flags,
                };
                shared.agenda.add_packet(at_router, origin);
                self.uplink_free
            },
        );
        self.pacing_timer
            .cover(resume_at, Event::PacingTimer { host }, shared);
        self.loss_timer
            .cover(connection.deadline(), Event::LossTimer { host }, shared);
    }

    /// Its transfer as it stands at `now`.
    fn transfer(&self, route: &Route, now: Picos) -> Transfer {
        Transfer {
            bytes: (self.packets as u64).saturating_mul(route.tcp.payload.into()),
            time: now - self.opened,
            ideal_time: route.ideal_time(self.packets, self.period.access_delay),
        }
    }

    fn close(&mut self, route: &Route, now: Picos, shared: &mut Shared) {
        self.open = false;
        let Some(web) = &route.tcp.web else { return };
        if now >= shared.measured.start {
            shared.tallies.groups[self.group()]
                .completions
                .finished(self.transfer(route, now));
        }
        let host = self.index;
        if let Some(dispatcher) = self.dispatcher {
            shared.agenda.add(now, Event::Closed { dispatcher, host });
        } else if let Arrivals::Think(mean) = web.arrivals {
            let pause = (self.random.sample::<f64, _>(Exp1) * mean as f64) as Picos;
            shared
                .agenda
                .add(now.saturating_add(pause), Event::Open { host });
        }
    }

    /// Counts a transfer that the end of the run cuts off.
    pub fn count_unfinished(&self, route: &Route, end: Picos, shared: &mut Shared) {
        if self.open && route.tcp.web.is_some() {
            shared.tallies.groups[self.group()]
                .completions
                .unfinished(self.transfer(route, end));
        }
    }

    /// Takes a packet that will reach its last router at `at_router`. Nothing can overtake it from
    /// there, so the receiver can act on it now.
    #[inline(always)]
    pub fn deliver(
        &mut self,
        route: &Route,
        at_router: Picos,
        packet: Packet,
        parcel: Parcel,
        shared: &mut Shared,
    ) {
        let Origin {
            sequence, flags, ..
        } = parcel.origin;
        self.downlink_free = self
            .downlink_free
            .max(at_router)
            .saturating_add(route.access_time(sequence));
        let arrival = self.downlink_free.saturating_add(route.sink_delay);
        if arrival >= shared.measured.end {
            return;
        }
        let mut is_new = false;
        let way_back = self.way_back(route);
        if parcel.origin.connection == self.serial
            && let Some(connection) = &mut self.connection
        {
            let segment = Segment { sequence, flags };
            is_new = connection.take_segment(
                &route.tcp,
                arrival,
                segment,
                packet.ecn,
                #[inline(always)]
                |sent, ack| way_back.send(sent, ack, shared),
            );
            self.cover_held_ack(shared);
        }
        if arrival >= shared.measured.start {
            let new_bytes = if is_new {
                packet.length - Tcp::HEADER
            } else {
                0
            };
            shared.tallies.delivered(&parcel, packet.length, new_bytes);
        }
    }

    pub fn receiver_timer(&mut self, route: &Route, now: Picos, shared: &mut Shared) {
        if self.receiver_timer.fired(now) {
            if let Some(ack) = self
                .connection
                .as_mut()
                .and_then(|connection| connection.release(now))
            {
                self.way_back(route).send(now, ack, shared);
            }
            self.cover_held_ack(shared);
        }
    }

    #[inline]
    fn way_back(&self, route: &Route) -> WayBack {
        WayBack {
            host: self.index,
            connection: self.serial,
            time: route.way_back + self.period.access_delay,
        }
    }

    #[inline]
    fn cover_held_ack(&mut self, shared: &mut Shared) {
        if let Some(due) = self.connection.as_ref().and_then(Connection::held_until) {
            self.receiver_timer
                .cover(due, Event::ReceiverTimer { host: self.index }, shared);
        }
    }
}

/// Where a connection's ACKs go, and how long they take.
#[derive(Clone, Copy)]
struct WayBack {
    host: u32,
    connection: u16,
    time: Picos,
}

impl WayBack {
    #[inline(always)]
    fn send(
        self,
        now: Picos,
        Ack {
            sequence,
            ece,
            arrivals,
        }: Ack,
        shared: &mut Shared,
    ) {
        let Self {
            host,
            connection,
            time,
        } = self;
        let ack = ReturningAck {
            host,
            connection,
            sequence,
            ece,
            arrivals,
        };
        shared.agenda.add_ack(now + time, ack);
    }
}
