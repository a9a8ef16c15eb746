//! Co-simulates active queue management RTL against fixed-point golden models.
//!
//! The `aqm-cosim` command does most jobs. The library is for a model or a test bench of your own:
//!
//! - [`aqm`] has the core contract, the [`Aqm`](aqm::Aqm) trait and the built-in models.
//! - A [`Testbench`] holds a core to a model, under stress, a scenario or your own beats. It can
//!   shrink a failure, and measure coverage and a mutation score.
//! - [`run_command_line`] is the whole command, with your models beside the built-in ones.
//! - A [`Benchmark`] times a built-in core.
//!
//! ```
//! use aqm_cosim::{Testbench, aqm};
//!
//! let report = Testbench::new(aqm::find("red")?).seed(7).stress(200_000)?;
//! assert!(report.passed(), "{report}");
//! # Ok::<(), aqm_cosim::Error>(())
//! ```

mod axis;
mod behaviour;
mod bench;
mod board;
mod catalog;
mod cli;
mod cosim;
mod doctor;
mod embedded;
mod export;
mod input;
mod lanes;
mod live;
mod mutation;
mod net;
mod netfpga;
mod output;
mod regress;
mod report;
mod rtl;
mod scenario;
mod stability;
mod statistics;
mod synth;
mod testbench;
mod traffic;
mod workers;

#[doc(inline)]
pub use aqm_model as aqm;
pub use aqm_model::error::{Error, Result};
use aqm_model::units;
pub use bench::{Benchmark, Timing};
pub use cli::run_command_line;
pub use cosim::Engine;
pub use rtl::{Compare, OwnCore};
pub use testbench::{Report, Testbench};
