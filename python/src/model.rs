//! One golden model, a beat or a batch at a time.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use aqm_model::binding::{self, BEAT_BYTES, Prepared, RESPONSE_BYTES};
use aqm_model::queue::Capacity;
use aqm_model::{Beat, Decide};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyMemoryView};

use crate::beat::{self, Packet};
use crate::convert;
use crate::response::Response;

/// An algorithm's golden model, which has already taken its `writes`.
///
/// The keywords are the link's `rate` (10Gbps) and `buffer` (100), the typical packet's `size`
/// (1000), the `seed` register's value (1) and the algorithm's parameters, all as a scenario writes
/// them. A bad name or value raises ValueError.
#[pyclass(module = "aqm_cosim", frozen)]
pub struct Model(Mutex<Prepared>);

#[pymethods]
impl Model {
    #[new]
    #[pyo3(signature = (name, **settings))]
    fn new(name: &str, settings: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        Ok(Self(Mutex::new(convert::prepare(name, settings)?)))
    }

    /// The algorithm.
    #[getter]
    fn name(&self) -> &'static str {
        self.lock().config.settings.algorithm.name
    }

    /// The value that each parameter has in effect, after the hardware's rounding.
    #[getter]
    fn parameters(&self) -> BTreeMap<String, String> {
        let applied = self.lock().config.applied().into_iter();
        applied
            .map(|each| (each.name, each.rounded_to.unwrap_or(each.value)))
            .collect()
    }

    /// The beats that set a core up, as 256-bit integers.
    #[getter]
    fn writes<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let writes: Vec<Beat> = self.lock().writes().collect();
        writes
            .iter()
            .map(|write| convert::beat_to_int(py, write))
            .collect()
    }

    /// Answers one beat, a 256-bit integer or a Beat, with the 128-bit response.
    ///
    /// A reset clears the registers too, as it does in a core.
    fn step(&self, beat: &Bound<'_, PyAny>) -> PyResult<u128> {
        Ok(self.decide(&convert::beat_from_int(beat)?).0.bits())
    }

    /// Answers each beat in turn. If one is not a beat, the model takes none.
    fn step_many(&self, beats: &Bound<'_, PyAny>) -> PyResult<Vec<u128>> {
        let beats = beats.try_iter()?.map(|beat| convert::beat_from_int(&beat?));
        let beats: Vec<Beat> = beats.collect::<PyResult<_>>()?;
        let model = &mut self.lock().model;
        Ok(beats.iter().map(|beat| model.decide(beat).bits()).collect())
    }

    /// Answers a batch at the Rust model's own speed: 32 bytes a beat in and 16 bytes a response
    /// out, each lowest byte first.
    fn step_bytes<'py>(&self, beats: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyBytes>> {
        let bytes = match beats.cast::<PyBytes>() {
            Ok(bytes) => bytes.clone(),
            Err(_) => PyMemoryView::from(beats)?
                .call_method0("tobytes")?
                .cast_into()?,
        };
        let (words, []) = bytes.as_bytes().as_chunks::<BEAT_BYTES>() else {
            let length = bytes.as_bytes().len();
            let message = format!("{length} bytes are not a whole number of 32-byte beats");
            return Err(PyValueError::new_err(message));
        };
        PyBytes::new_with(beats.py(), words.len() * RESPONSE_BYTES, |responses| {
            let model = &mut self.lock().model;
            for (word, response) in words.iter().zip(responses.as_chunks_mut().0) {
                *response = model
                    .decide(&binding::beat_from_bytes(word))
                    .bits()
                    .to_le_bytes();
            }
            Ok(())
        })
    }

    /// Decides on a packet that arrives behind this backlog, at `now` microseconds.
    ///
    /// Unless `full` is given, it follows from the buffer's size. This sends no timer beats: an
    /// algorithm that samples or decays needs them from `step`, or a Queue.
    #[pyo3(signature = (*, packets, bytes, length, hash = 0, ecn = None, now = 0, full = None))]
    #[expect(clippy::too_many_arguments, reason = "a keyword for each field")]
    fn arrival(
        &self,
        packets: i64,
        bytes: i64,
        length: i64,
        hash: i64,
        ecn: Option<&Bound<'_, PyAny>>,
        now: u64,
        full: Option<bool>,
    ) -> PyResult<Response> {
        let mut beat = beat::backlog(packets, bytes, now, 0)?;
        beat.arrival = Packet::new(length, hash, ecn)?.0;
        let Prepared { config, model, .. } = &mut *self.lock();
        let has_room =
            || Capacity::of(config).has_room(beat.packets.into(), beat.bytes, beat.arrival.length);
        beat.flags = match full.unwrap_or_else(|| !has_room()) {
            true => Beat::ARRIVAL | Beat::FULL,
            false => Beat::ARRIVAL,
        };
        Ok(Response(model.decide(&beat)))
    }

    /// Decides on a packet that leaves `queue` at `now`, after `sojourn` microseconds, with this
    /// backlog behind it.
    #[pyo3(signature = (*, packets, bytes, length, sojourn, now, hash = 0, ecn = None, queue = 0))]
    #[expect(clippy::too_many_arguments, reason = "a keyword for each field")]
    fn departure(
        &self,
        packets: i64,
        bytes: i64,
        length: i64,
        sojourn: u64,
        now: u64,
        hash: i64,
        ecn: Option<&Bound<'_, PyAny>>,
        queue: i64,
    ) -> PyResult<Response> {
        let mut beat = beat::backlog(packets, bytes, now, sojourn)?;
        beat::depart(&mut beat, Packet::new(length, hash, ecn)?, queue)?;
        Ok(self.decide(&beat))
    }

    fn __repr__(&self) -> String {
        format!("<Model: {}>", self.name())
    }
}

impl Model {
    /// No Python code runs while this is held, so it cannot deadlock with the interpreter's lock.
    #[inline]
    fn lock(&self) -> MutexGuard<'_, Prepared> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    fn decide(&self, beat: &Beat) -> Response {
        Response(self.lock().model.decide(beat))
    }
}
