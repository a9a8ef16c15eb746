//! What the two ends of a connection tell each other.

/// A packet's number.
pub type Sequence = i64;

/// What a data packet or SYN tells the receiver.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Segment {
    pub sequence: Sequence,
    pub flags: Flags,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Flags {
    /// It may be marked, if its connection uses ECN.
    pub ect: bool,
    /// The sender has reduced its window.
    pub cwr: bool,
    /// It ends a burst.
    pub psh: bool,
    pub is_retransmission: bool,
}

/// An acknowledgement.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Ack {
    /// The receiver has every packet up to this one.
    pub sequence: Sequence,
    /// The receiver saw a mark.
    pub ece: bool,
    /// With SACK, how many packets it reports: all that have arrived since the ACK before.
    pub arrivals: u32,
}
