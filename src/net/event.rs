//! What can happen in a network.

use super::parcel::Origin;
use super::tcp::Sequence;
use crate::aqm::Packet;

/// Events are moved several times, so they are kept small.
#[derive(Clone, Copy)]
pub(super) enum Event {
    /// A TCP packet reaches its first queue.
    Enter(Origin),
    /// An open-loop packet reaches its first queue.
    Emit { source: u32, packet: Packet },
    /// The first packet that is under way on a link reaches the next link's queue.
    Cross { link: u8 },
    /// A link's rate changes.
    Rate { link: u8, bits_per_second: f64 },
    /// A host opens a connection.
    Open { host: u32 },
    /// An ACK reaches a sender.
    Ack(ReturningAck),
    /// A dispatcher starts a transfer, or an incast's query.
    Dispatch { dispatcher: u32 },
    /// One of its hosts has finished.
    Closed { dispatcher: u32, host: u32 },
    /// A host's pacer lets it send.
    PacingTimer { host: u32 },
    /// A host looks at its loss timer.
    LossTimer { host: u32 },
    /// A receiver looks at its delayed ACK.
    ReceiverTimer { host: u32 },
}

/// An [`Ack`](super::tcp::Ack) on its way, with its fields kept apart so that they pack.
#[derive(Clone, Copy, Default)]
pub(super) struct ReturningAck {
    pub host: u32,
    pub connection: u16,
    pub sequence: Sequence,
    pub ece: bool,
    pub arrivals: u32,
}
