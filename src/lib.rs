//! Co-simulates active queue management RTL against fixed-point golden models.
//!
//! The `aqm-cosim` command does most jobs. The library is for a model or a test bench of your own:
//!
//! - [`aqm`] has the core contract, the [`Aqm`](aqm::Aqm) trait and the built-in models.
//! - A [`Testbench`] holds a core to a model, under stress, a scenario or your own beats.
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

mod bench;
mod board;
mod cli;
mod cosim;
mod embedded;
mod input;
mod job;
mod live;
mod mutation;
mod net;
mod netfpga;
mod output;
mod report;
mod rtl;
mod scenario;
mod synth;
mod testbench;
mod traffic;

#[doc(inline)]
pub use aqm_model as aqm;
pub use aqm_model::error::{Error, Result};
use aqm_model::units;
pub use bench::{Benchmark, Timing};
pub use cli::run_command_line;
pub use cosim::Engine;
pub use rtl::{Compare, OwnCore};
pub use testbench::{Report, Testbench};
