//! Co-simulates active queue management RTL against fixed-point golden models.

pub mod aqm;
mod board;
pub mod cli;
pub mod cosim;
mod embedded;
mod error;
mod live;
pub mod net;
pub mod netfpga;
mod output;
pub mod report;
pub mod rtl;
pub mod scenario;
pub mod synth;
pub mod traffic;
pub mod units;

pub use error::{Error, Result};
