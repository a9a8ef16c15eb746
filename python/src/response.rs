//! Responses by field.

use aqm_model::{self as model, Cause, Verdict};
use pyo3::prelude::*;

pub fn cause_word(cause: Cause) -> Option<&'static str> {
    match cause {
        Cause::None => None,
        Cause::Early => Some("early"),
        Cause::Forced => Some("forced"),
        Cause::Overflow => Some("overflow"),
    }
}

/// What a core rules on one packet.
#[pyclass(module = "aqm_cosim", frozen, eq)]
#[derive(PartialEq)]
pub struct Decision(model::Decision);

#[pymethods]
impl Decision {
    /// "pass", "mark" or "drop".
    #[getter]
    fn verdict(&self) -> &'static str {
        match self.0.verdict() {
            Verdict::Pass => "pass",
            Verdict::Mark => "mark",
            Verdict::Drop => "drop",
        }
    }

    /// "early", "forced" or "overflow", or None for a pass.
    #[getter]
    fn cause(&self) -> Option<&'static str> {
        cause_word(self.0.cause())
    }

    /// Whether the arrival joins, and the verdict falls on the front of a queue.
    #[getter]
    fn hits_head(&self) -> bool {
        self.0.hits_head()
    }

    fn __repr__(&self) -> String {
        format!("<Decision: {}>", self.0)
    }
}

/// The answer to one beat. `int(response)` is the value of a core's `out_response_o`.
#[pyclass(module = "aqm_cosim", frozen, eq)]
#[derive(PartialEq)]
pub struct Response(pub model::Response);

#[pymethods]
impl Response {
    /// The response in a 128-bit integer.
    #[staticmethod]
    fn from_int(bits: u128) -> Self {
        Self(model::Response::from_bits(bits))
    }

    /// The verdict on the arrival, or if that passes, on the departure.
    #[getter]
    fn verdict(&self) -> &'static str {
        self.signal().verdict()
    }

    /// The cause of that verdict.
    #[getter]
    fn cause(&self) -> Option<&'static str> {
        self.signal().cause()
    }

    /// The decision on the arrival.
    #[getter]
    fn arrival(&self) -> Decision {
        Decision(self.0.arrival.bare())
    }

    /// The decision on the departure.
    #[getter]
    fn departure(&self) -> Decision {
        Decision(self.0.departure.bare())
    }

    /// The queue that the arrival joins.
    #[getter]
    fn to_queue(&self) -> u16 {
        self.0.queue_to_join()
    }

    /// The queue to serve next.
    #[getter]
    fn next_queue(&self) -> u16 {
        self.0.queue_to_serve()
    }

    /// The bits of the first probe: the smoothed backlog, or the measure in its place.
    #[getter]
    fn average(&self) -> u32 {
        self.0.average
    }

    /// The signalling probability, from 0 to 1.
    #[getter]
    fn probability(&self) -> f64 {
        self.0.real_probability()
    }

    /// The bits of the third probe, which each algorithm fills as it chooses.
    #[getter]
    fn detail(&self) -> u32 {
        self.0.detail
    }

    fn __index__(&self) -> u128 {
        self.0.bits()
    }

    fn __repr__(&self) -> String {
        format!(
            "<Response: arrival {}, departure {}, to_queue {}, next_queue {}, average {:#x}, \
             probability {}, detail {:#x}>",
            self.arrival().0,
            self.departure().0,
            self.to_queue(),
            self.next_queue(),
            self.average(),
            self.probability(),
            self.detail()
        )
    }
}

impl Response {
    fn signal(&self) -> Decision {
        match self.0.arrival.verdict() {
            Verdict::Pass => self.departure(),
            _ => self.arrival(),
        }
    }
}
