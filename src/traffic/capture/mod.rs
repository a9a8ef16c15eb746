//! Reads pcap and pcapng files as streams.
//!
//! A [`Capture`] takes bytes from a `Lookahead`, and has its format's parser cut them into `Frame`s.
//! A frame's `LinkType` finds its IP header, which gives the ECN field and the flow's hash.

mod classic;
mod ethernet;
mod frame;
mod headers;
mod lookahead;
mod next_generation;
mod reader;

pub use ethernet::EthernetFrames;
pub use headers::classify_ip;
pub(super) use reader::Capture;
