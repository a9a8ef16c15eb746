//! Both ends of a connection, from either stack.

use rand::{Rng, RngExt};

use super::segment::{Ack, Segment, Sequence};
use super::{linux, ns2};
use crate::aqm::Ecn;
use crate::aqm::queue::NEVER;
use crate::net::description::{Stack, Tcp};
use crate::units::Picos;

/// After each call that tells the sender something, let it [`transmit`](Connection::transmit).
pub enum Connection {
    Ns2(ns2::Sender, ns2::Receiver),
    Linux(Box<linux::Sender>, linux::Receiver),
}

impl Connection {
    /// Opens one for `packets` of data.
    pub fn open(tcp: &Tcp, now: Picos, packets: Sequence, random: &mut impl Rng) -> Self {
        match tcp.stack {
            Stack::Ns2 => {
                let phase = random.random_range(0..tcp.tick);
                Self::Ns2(
                    ns2::Sender::open(tcp, now, packets, phase),
                    ns2::Receiver::default(),
                )
            }
            Stack::Linux => {
                let sender = linux::Sender::open(tcp, now, packets, random.next_u64());
                Self::Linux(Box::new(sender), linux::Receiver::default())
            }
        }
    }

    /// Ends the data with what has been sent so far.
    pub fn stop(&mut self) {
        match self {
            Self::Ns2(sender, _) => sender.stop(),
            Self::Linux(sender, _) => sender.stop(),
        }
    }

    /// Whether all the data is acknowledged.
    #[inline]
    pub fn finished(&self) -> bool {
        match self {
            Self::Ns2(sender, _) => sender.finished(),
            Self::Linux(sender, _) => sender.finished(),
        }
    }

    /// An ACK reaches the sender. ACKs come in order, and none is lost.
    #[inline(always)]
    pub fn take_ack(&mut self, tcp: &Tcp, now: Picos, ack: Ack) {
        match self {
            Self::Ns2(sender, _) => sender.receive(tcp, now, ack),
            Self::Linux(sender, receiver) => {
                sender.receive(tcp, now, ack, receiver.reported_by(ack))
            }
        }
    }

    /// When the sender's loss timer expires.
    #[inline]
    pub fn deadline(&self) -> Picos {
        match self {
            Self::Ns2(sender, _) => sender.deadline,
            Self::Linux(sender, _) => sender.deadline,
        }
    }

    /// It has expired. Returns whether that was a retransmission timeout.
    pub fn expire(&mut self, tcp: &Tcp, now: Picos) -> bool {
        match self {
            Self::Ns2(sender, _) => {
                sender.time_out(tcp, now);
                true
            }
            Self::Linux(sender, _) => sender.expire(now),
        }
    }

    /// Gives `send` all that may go now, and returns when pacing lets more go, or [`NEVER`].
    /// `link_free_at` is when the sender's own link will be free, and `send` returns that anew.
    #[inline(always)]
    pub fn transmit(
        &mut self,
        tcp: &Tcp,
        now: Picos,
        link_free_at: Picos,
        mut send: impl FnMut(Segment) -> Picos,
    ) -> Picos {
        match self {
            Self::Ns2(sender, _) => {
                while let Some(segment) = sender.next_segment(tcp, now) {
                    send(segment);
                }
                NEVER
            }
            Self::Linux(sender, _) => sender.transmit(tcp, now, link_free_at, send),
        }
    }

    /// A packet reaches the receiver, which gives each ACK that is due to `send` with its time.
    /// Returns whether the packet is new.
    #[inline(always)]
    pub fn take_segment(
        &mut self,
        tcp: &Tcp,
        now: Picos,
        segment: Segment,
        ecn: Ecn,
        send: impl FnMut(Picos, Ack),
    ) -> bool {
        match self {
            Self::Ns2(_, receiver) => receiver.receive(tcp, now, segment, ecn == Ecn::Ce, send),
            Self::Linux(_, receiver) => receiver.receive(tcp, now, segment, ecn, send),
        }
    }

    /// When the ACK that the receiver holds must go.
    #[inline]
    pub fn held_until(&self) -> Option<Picos> {
        match self {
            Self::Ns2(_, receiver) => receiver.held_until,
            Self::Linux(_, receiver) => receiver.held_until,
        }
    }

    /// That ACK, if it is due.
    pub fn release(&mut self, now: Picos) -> Option<Ack> {
        match self {
            Self::Ns2(_, receiver) => receiver.release(now),
            Self::Linux(_, receiver) => receiver.release(now),
        }
    }
}
