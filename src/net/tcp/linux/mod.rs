//! TCP as Linux has it. `docs/linux-tcp.md` lists the rules and the departures.
//!
//! The [`Sender`] keeps its packets in a `Scoreboard`, which finds losses and measures the rate of
//! delivery. It shares a `Socket` of window variables with its `CongestionControl`, and a `Pacer`
//! spaces its bursts. The [`Receiver`] chooses when to acknowledge. ACKs are never lost or
//! reordered, so each needs to report only the packets that have arrived since the last one.

mod control;
mod pacer;
mod receive_window;
mod receiver;
mod round_trip;
mod scoreboard;
mod sender;
mod socket;

pub use receiver::Receiver;
pub use sender::Sender;
