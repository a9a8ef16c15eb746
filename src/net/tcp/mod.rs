//! One-way TCP whose sequence numbers count packets. Packet 0 is the SYN.
//!
//! A [`Sender`] makes [`Segment`]s and a [`Receiver`] answers them with [`Ack`]s. Neither knows the
//! network: they are told what arrives and asked what to send. The sender leaves the size of its
//! window to `CongestionWindow`, and its timeout to `RoundTrip`.

mod cubic;
mod dctcp;
mod receiver;
mod round_trip;
mod segment;
mod sender;
mod window;

pub(super) use receiver::Receiver;
pub(super) use segment::{Ack, Segment, Sequence};
pub(super) use sender::Sender;
