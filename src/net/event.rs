//! What can happen in a network, and what all its parts share.

use std::ops::Range;

use super::calendar::Calendar;
use super::flow::Tallies;
use super::parcel::Origin;
use super::tcp::Sequence;
use crate::aqm::Algorithm;
use crate::aqm::Packet;
use crate::traffic::flow_hash;
use crate::units::Picos;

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
    Ack {
        host: u32,
        connection: u16,
        sequence: Sequence,
        ece: bool,
    },
    /// A host looks at its retransmission timer.
    SenderTimer { host: u32 },
    /// A receiver looks at its delayed ACK.
    ReceiverTimer { host: u32 },
}

pub(super) struct Shared {
    pub calendar: Calendar<Event>,
    pub tallies: Tallies,
    /// The measured time, as far as it is known beforehand.
    pub measured: Range<Picos>,
}

/// One flow from a start to its stop.
pub(super) struct Period {
    pub group: u16,
    pub flow: u32,
    pub active: Range<Picos>,
    pub access_delay: Picos,
    pub seed: u64,
}

/// Gives each simulated flow its hash.
#[derive(Clone, Copy)]
pub(super) enum FlowHasher {
    /// Well mixed, with this perturbation. No two of the first 65,536 flows share all 16 bits.
    Seeded(u16),
    /// What ns-2's SFQ gives the flows of a dumbbell, so that both fill the same queues. Some
    /// neighbours share a value.
    Ns2,
}

impl FlowHasher {
    pub fn new(algorithm: &Algorithm, seed: u64) -> Self {
        if algorithm.follows_ns2_hash() {
            Self::Ns2
        } else {
            Self::Seeded(flow_hash(seed))
        }
    }

    #[inline]
    pub fn hash(self, flow: u32) -> u16 {
        match self {
            Self::Seeded(perturbation) => flow_hash((flow_hash(flow.into()) ^ perturbation).into()),
            Self::Ns2 => {
                let addresses = flow + 5;
                (addresses + addresses / 256 - addresses / 16 - 1) as u16
            }
        }
    }
}
