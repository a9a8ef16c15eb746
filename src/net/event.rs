//! What can happen in a network, and what all its parts share.

use std::ops::Range;

use super::calendar::Calendar;
use super::flow::Tallies;
use super::speed::Speed;
use super::tcp::{Ack, Sequence};
use crate::aqm::Packet;
use crate::units::Picos;

/// What travels with a packet.
#[derive(Clone, Copy)]
pub(super) struct Parcel {
    /// The number under which its flow is measured.
    pub flow: u32,
    /// The index of its TCP host; for open-loop traffic, of its group.
    pub origin: u32,
    /// Its time in queues so far.
    pub waited: Picos,
    pub last_hop: u8,
    pub is_tcp: bool,
    /// Which of its host's connections it belongs to, wrapping.
    pub connection: u16,
    /// These two are the fields of a [`Segment`](super::tcp::Segment), apart so that they pack.
    pub sequence: Sequence,
    pub reduced: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Event {
    /// A TCP packet reaches its first queue.
    Enter { hop: u8, packet: Packet, parcel: Parcel },
    /// An open-loop packet reaches its first queue.
    Emit { source: u32, packet: Packet },
    /// A packet reaches a later queue.
    Arrive { hop: u8, packet: Packet, parcel: Parcel },
    /// A link finishes a packet, unless it already has or its rate has changed.
    Finish { hop: u8 },
    /// A link's rate changes.
    Rate { hop: u8, speed: Speed },
    /// A host opens a connection.
    Open { host: u32 },
    /// An ACK reaches a sender.
    Ack { host: u32, connection: u16, ack: Ack },
    /// A host looks at its retransmission timer.
    SenderTimer { host: u32 },
    /// A receiver looks at its delayed ACK.
    ReceiverTimer { host: u32 },
}

pub(super) struct Shared {
    pub calendar: Calendar<Event>,
    pub tallies: Tallies,
    /// The measured time, as far as it is known beforehand.
    pub window: Range<Picos>,
}

/// One flow from a start to its stop.
pub(super) struct Period {
    pub group: u32,
    pub flow: u32,
    pub active: Range<Picos>,
    pub access_delay: Picos,
    pub seed: u64,
}

impl Period {
    /// The flow's hash. It is the one that ns-2's SFQ gives the flows of a dumbbell, so that both
    /// fill the same buckets.
    pub fn hash(&self) -> u16 {
        let addresses = self.flow + 5;
        (addresses + addresses / 256 - addresses / 16 - 1) as u16
    }
}
