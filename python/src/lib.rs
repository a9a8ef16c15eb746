//! The Python package `aqm_cosim`: thin classes over `aqm-model`.
//!
//! A `Model` answers beats, which are 256-bit integers. `Beat` and `Response` build and read those
//! integers by field. A `Queue` makes the beats of a real queue from arrivals and departures, and
//! `stress` gives the regression's own. `aqm_cosim.pyi` has the types.

mod beat;
mod convert;
mod model;
mod queue;
mod response;
mod stress;

use pyo3::prelude::*;

/// The names of the algorithms.
#[pyfunction]
fn algorithms() -> Vec<&'static str> {
    aqm_model::algorithms().map(|each| each.name).collect()
}

/// Fixed-point golden models of active queue management, for hardware test benches.
#[pymodule]
mod aqm_cosim {
    #[pymodule_export]
    use super::{
        algorithms,
        beat::{Beat, Packet},
        model::Model,
        queue::{Outcome, Queue, QueuedPacket},
        response::{Decision, Response},
        stress::{Stress, stress},
    };

    #[pymodule_export]
    #[expect(non_upper_case_globals, reason = "Python's name")]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
