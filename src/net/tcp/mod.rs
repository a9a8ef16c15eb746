//! One-way TCP whose sequence numbers count packets. Packet 0 is the SYN.
//!
//! A [`Connection`] is a sender, which makes [`Segment`]s, and a receiver, which answers them with
//! [`Ack`]s. Both come from one of two stacks, `ns2` or `linux`. They know nothing of the network:
//! they are told what arrives and asked what to send.

mod connection;
mod linux;
mod marks;
mod ns2;
mod reassembly;
mod segment;

pub(super) use connection::Connection;
pub(super) use segment::{Ack, Flags, Segment, Sequence};
