//! The core contract, the golden models and the table of algorithms.
//!
//! Nothing here does I/O or starts a thread, and no model uses floating point after set-up.

mod algorithm;
mod beat;
mod bisect;
mod chance;
mod config;
mod controllers;
mod droptail;
mod ietf;
mod lfsr;
mod model;
mod param;
mod queue_rules;
mod red_family;
mod register;
mod response;
mod settings;
mod table;

pub use algorithm::{Algorithm, Probe};
pub use beat::{Beat, Ecn, MAX_BYTES, MAX_LENGTH, MAX_PACKETS, Packet};
pub(crate) use bisect::bisect;
pub(crate) use config::Applied;
pub use config::{COMMIT_DELAY, Config, Idle, MIN_TICK_PERIOD, Target};
pub use droptail::DROPTAIL;
pub(crate) use lfsr::seed_for;
pub use lfsr::{Lfsr, SEED};
pub use model::{Aqm, Bin, Bins, Decide, Model};
pub use param::{Fallback, Param, Unit};
pub use register::{Register, Registers};
pub use response::{Cause, Decision, Response, Verdict};
pub use settings::{Buffer, Link, Settings};
pub(crate) use table::Table;
pub use table::{algorithms, find};

pub use crate::units::Picos;
