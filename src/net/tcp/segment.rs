//! What the two ends of a connection tell each other.

/// A packet's number.
pub type Sequence = i64;

/// What a data packet or SYN tells the receiver.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Segment {
    pub sequence: Sequence,
    /// The sender has reduced its window.
    pub cwr: bool,
}

/// An acknowledgement.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Ack {
    /// The receiver has every packet up to this one.
    pub sequence: Sequence,
    /// The receiver saw a mark.
    pub ece: bool,
}
