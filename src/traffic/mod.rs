//! Packet sources: generators, captures and traces.
//!
//! An [`OpenLoop`] describes traffic, and opening it gives a [`Source`] of timed packets. It is a
//! [`Generator`], which follows a formula, or the [`Replay`] of a [`Recording`]. A recording is a
//! `Stored` file with a reader for its format, which yields `Records`.
//!
//! Two more inputs shape closed-loop traffic: [`TransferSizes`], and the [`LinkTrace`] that says
//! when a link may send.

mod capture;
mod digest;
mod flow;
mod generator;
mod lines;
mod link_trace;
mod pass;
mod record;
mod recording;
mod replay;
mod sizes;
mod source;
mod stored;
#[cfg(test)]
mod tests;
mod trace;
mod transfer_sizes;
mod unpack;

pub use capture::{EthernetFrames, classify_ip};
pub use digest::digest;
#[cfg(test)]
pub use flow::NON_IP_HASH;
pub use flow::flow_hash;
pub use generator::{Generator, Pattern};
pub use link_trace::{LinkTrace, Opportunities};
pub use recording::Recording;
pub use replay::Replay;
pub use sizes::Sizes;
pub use source::Source;
pub use transfer_sizes::TransferSizes;

use crate::Result;
use crate::aqm::{Ecn, Packet};

/// Describes a [`Source`]. It can be opened many times, and gives the same packets for the same
/// seed.
#[derive(Debug, Clone, PartialEq)]
pub enum OpenLoop {
    /// Packets from a formula.
    Generator(Generator),
    /// Packets from a file.
    Replay(Replay),
}

impl OpenLoop {
    /// Refuses a setting that is out of range, by its name.
    pub fn check(&self) -> Result<()> {
        match self {
            Self::Generator(generator) => generator.check(),
            Self::Replay(replay) => replay.check(),
        }
    }

    /// Starts the source. Flows that must be independent need different seeds.
    pub fn open(&self, seed: u64) -> Result<Box<dyn Source + Send>> {
        self.check()?;
        Ok(match self {
            Self::Generator(generator) => Box::new(generator.start(seed)),
            Self::Replay(replay) => Box::new(replay.start()?),
        })
    }

    /// The mean length in bytes; of a file, that of its first packets.
    pub fn typical_length(&self) -> u32 {
        match self {
            Self::Generator(generator) => generator.sizes.mean().round() as u32,
            Self::Replay(replay) => replay.recording.typical_length(),
        }
    }

    /// The greatest length in bytes.
    pub fn longest_length(&self) -> u32 {
        match self {
            Self::Generator(generator) => generator.sizes.longest(),
            Self::Replay(replay) => replay.recording.longest_length(),
        }
    }

    /// Whether the source stops by itself.
    pub fn ends(&self) -> bool {
        matches!(self, Self::Replay(Replay { loops: Some(_), .. }))
    }
}

/// A tally of what sources sent.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Offered {
    /// All packets.
    pub packets: u64,
    /// Their bytes on the wire.
    pub bytes: u64,
    /// Packets sent as ECT(0) or ECT(1).
    pub ect: u64,
    /// Packets that were marked already.
    pub ce: u64,
    /// The share of `ect` that is ECT(1).
    pub ect1: u64,
}

impl Offered {
    /// Adds one packet.
    #[inline]
    pub fn count(&mut self, packet: &Packet) {
        self.packets += 1;
        self.bytes += u64::from(packet.length);
        self.ect += u64::from(matches!(packet.ecn, Ecn::Ect0 | Ecn::Ect1));
        self.ce += u64::from(packet.ecn == Ecn::Ce);
        self.ect1 += u64::from(packet.ecn == Ecn::Ect1);
    }
}

impl std::ops::AddAssign for Offered {
    fn add_assign(&mut self, other: Self) {
        self.packets += other.packets;
        self.bytes += other.bytes;
        self.ect += other.ect;
        self.ce += other.ce;
        self.ect1 += other.ect1;
    }
}
