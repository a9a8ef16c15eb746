//! What a packet carries through the queues, beside what a core is told of it.

use super::tcp::{Flags, Sequence};
use crate::units::Picos;

/// Where a packet comes from.
#[derive(Clone, Copy, Default)]
pub(super) struct Origin {
    /// The number under which its flow is measured.
    pub flow: u32,
    pub group: u16,
    /// The rest is for TCP: the host, which of its connections (wrapping), and the fields of a
    /// [`Segment`](super::tcp::Segment), kept apart so that they pack.
    pub host: u32,
    pub connection: u16,
    pub sequence: Sequence,
    pub flags: Flags,
}

/// What travels with a packet.
#[derive(Clone, Copy)]
pub(super) struct Parcel {
    pub origin: Origin,
    /// Its time in queues so far.
    pub waited: Picos,
}
