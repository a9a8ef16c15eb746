//! TCP as ns-2 has it: cumulative ACKs, a window with fractions, and a coarse timer.
//!
//! The [`Sender`] leaves the size of its window to `CongestionWindow`, and its timeout to
//! `RoundTrip`. The [`Receiver`] answers every packet, or every second one.

mod cubic;
mod receiver;
mod round_trip;
mod sender;
mod window;

pub use receiver::Receiver;
pub use sender::Sender;
