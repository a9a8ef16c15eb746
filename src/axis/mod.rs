//! A user's whole queue on AXI-Stream, judged from outside by the frames that enter and leave.
//!
//! A [`QueueDesign`] is the module in a `wrapper` with fixed ports. A `Bench` clocks one instance:
//! its `Source` turns each `Frame` into transfers, its `Sink` checks the handshake and collects
//! the bytes, and its `Scoreboard` accounts for every frame. A broken rule is a [`Violation`].
//!
//! Two things drive a bench. [`play`] follows a script of [`Step`]s, which is a [`Workload`] of
//! `verify` or a saved failure. [`simulate`] puts it in the traffic's loop, and can record what
//! it did there as such a script. [`shrink`] shortens a script that fails.

mod bench;
mod design;
mod frame;
mod in_loop;
mod pins;
mod play;
mod scoreboard;
mod script;
mod shrink;
mod sideband;
mod sink;
mod source;
mod violation;
mod workload;
mod wrapper;

pub use bench::Outcome;
pub use design::{Clock, QueueDesign};
pub use in_loop::{clocks_needed, record, simulate};
pub use play::{Played, play, waves};
pub use script::{Script, Step};
pub use shrink::shrink;
pub use violation::Violation;
pub use workload::{Lengths, Workload};
