//! One-way TCP whose sequence numbers count packets. Packet 0 is the SYN.
//!
//! The two ends know nothing of the network: they are told what arrives and asked what to send.

mod cubic;
mod dctcp;
mod receiver;
mod round_trip;
mod sender;
mod window;

pub(super) use receiver::Receiver;
pub(super) use sender::Sender;

/// A packet's number.
pub(super) type Sequence = i64;

/// What a data packet or SYN tells the receiver.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Segment {
    pub sequence: Sequence,
    /// CWR: the sender has reduced its window.
    pub reduced: bool,
}

/// An acknowledgement.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Ack {
    /// The receiver has every packet up to this one.
    pub sequence: Sequence,
    /// ECE: the receiver saw a mark.
    pub echo: bool,
}
