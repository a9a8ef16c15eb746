//! The regression's stress, a beat at a time.

use std::sync::{Mutex, PoisonError};

use aqm_model::{Beat, Response, units};
use pyo3::prelude::*;

use crate::convert::{self, value_error};

type Beats = Box<dyn Iterator<Item = (Beat, Response)> + Send>;

/// An iterator of beats with their expected responses, from `stress`.
#[pyclass(module = "aqm_cosim")]
pub struct Stress(Mutex<Beats>);

#[pymethods]
impl Stress {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<(Bound<'py, PyAny>, u128)>> {
        let beats = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        let as_ints = |(beat, response): (Beat, Response)| {
            Ok((convert::beat_to_int(py, &beat)?, response.bits()))
        };
        beats.next().map(as_ints).transpose()
    }
}

/// The constrained-random beats of `aqm-cosim verify`, each with its expected response, as integers.
///
/// They are for a core that has just been reset, and they write its registers themselves. Where
/// `Beat.from_int(beat).is_reset`, take the responses that are due and reset the core instead.
#[pyfunction]
#[pyo3(signature = (name, events, *, seed = 1))]
pub fn stress(name: &str, events: &Bound<'_, PyAny>, seed: u64) -> PyResult<Stress> {
    let algorithm = aqm_model::find(name).map_err(value_error)?;
    let events = units::count(&convert::text(events)?);
    let events = events.map_err(|error| value_error(error.at("events")))?;
    let beats = aqm_model::stress::beats(algorithm, seed, events);
    Ok(Stress(Mutex::new(Box::new(beats))))
}
