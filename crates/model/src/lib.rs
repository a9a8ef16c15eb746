//! The core contract, the golden models and the table of algorithms.
//!
//! A queue tells a core of each event in a [`Beat`], and the core answers with a [`Response`].
//! Whatever answers beats implements [`Decide`].
//!
//! An [`Algorithm`] is one row of the table. Its [`Param`]s are what users set, in [`Settings`].
//! [`Settings::configure`] turns those into a [`Config`], which holds the values of the core's
//! [`Register`]s and the periods of the queue's timers. The row also makes the algorithm's [`Aqm`],
//! and a [`Model`] wraps that with registers and reset.
//!
//! ```
//! use aqm_model::{Beat, Buffer, Decide, Decision, Link, Model, Settings};
//!
//! let red = aqm_model::find("red")?;
//! let link = Link { rate: 10e6, buffer: Buffer::Packets(100), mean_packet: 1000 };
//! let mut model = Model::new(red);
//! for write in Settings::new(red, link).configure()?.writes(1) {
//!     model.decide(&write);
//! }
//! let arrival = Beat { flags: Beat::ARRIVAL, ..Beat::default() };
//! assert_eq!(model.decide(&arrival).arrival, Decision::PASS);
//! # Ok::<(), aqm_model::error::Error>(())
//! ```
//!
//! Nothing here does I/O or starts a thread, and no model of a core uses floating point after
//! set-up. Items that these pages hide serve the project's own crates, and may change.

mod algorithm;
mod beat;
#[doc(hidden)]
pub mod binding;
mod bins;
mod bisect;
mod chance;
mod config;
mod controllers;
#[doc(hidden)]
pub mod directive;
mod droptail;
pub mod error;
mod golden;
mod ietf;
mod lfsr;
mod model;
mod param;
#[doc(hidden)]
pub mod queue;
mod queue_rules;
mod red_family;
mod register;
mod response;
mod roles;
mod settings;
#[doc(hidden)]
pub mod stress;
mod table;
#[doc(hidden)]
pub mod testing;
#[doc(hidden)]
pub mod units;
mod unmodelled;

pub use algorithm::{Algorithm, Probe};
pub use beat::{Beat, Ecn, MAX_BYTES, MAX_LENGTH, MAX_PACKETS, Packet};
pub use bins::{Bin, Bins};
#[doc(hidden)]
pub use bisect::bisect;
#[doc(hidden)]
pub use config::Applied;
pub use config::{COMMIT_DELAY, Config, Idle, MIN_TICK_PERIOD, Target};
pub use droptail::DROPTAIL;
pub use golden::Aqm;
#[doc(hidden)]
pub use lfsr::seed_for;
pub use lfsr::{Lfsr, SEED};
pub use model::{Decide, Model};
pub use param::{Fallback, Param, Unit};
pub use register::{Register, Registers};
pub use response::{Cause, Decision, Response, Verdict};
#[doc(hidden)]
pub use roles::{DEFAULT_NAME, LowerThreshold, varied_trio};
pub use settings::{Buffer, Link, Settings};
#[doc(hidden)]
pub use table::{Table, forms};
pub use table::{algorithms, find};
#[doc(hidden)]
pub use unmodelled::UNMODELLED;

pub use crate::units::Picos;
