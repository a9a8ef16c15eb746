//! The harness's own queue around a model, which reports the beats that it sends.

use std::sync::{Mutex, PoisonError};

use aqm_model::queue::{self, Observer, Queued};
use aqm_model::units::{self, MAX_TIME, Picos};
use aqm_model::{Beat, Cause, Decide, Model, Response};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyInt, PyList, PyString};

use crate::beat::Packet;
use crate::convert::{self, value_error};
use crate::response::cause_word;

const NANOSECOND: Picos = 1000;

type Payload = Option<Py<PyAny>>;

/// A packet that has left a Queue, on the link or by a drop.
#[pyclass(module = "aqm_cosim", frozen, get_all)]
pub struct QueuedPacket {
    /// Its length, hash and ECN field. After a mark that field is "ce".
    packet: Packet,
    /// What was given to `arrive` with it.
    payload: Payload,
    /// When it arrived, in nanoseconds.
    arrived: f64,
    /// Whether this queue marked it.
    marked: bool,
    /// Why it was dropped: "early", "forced" or "overflow". None if it was sent.
    cause: Option<&'static str>,
}

impl QueuedPacket {
    fn new(queued: Queued<Payload>, cause: Cause) -> Self {
        Self {
            packet: Packet(aqm_model::Packet {
                queue: 0,
                ..queued.packet
            }),
            payload: queued.payload,
            arrived: nanoseconds(queued.since),
            marked: queued.marked,
            cause: cause_word(cause),
        }
    }
}

/// What one call of a Queue did.
#[pyclass(module = "aqm_cosim", frozen, get_all)]
pub struct Outcome {
    /// Each beat that the queue sent, timers first, with the model's response, as integers.
    beats: Py<PyList>,
    /// The packets that it dropped.
    dropped: Py<PyList>,
    /// The packet that it gave the link, if any.
    sent: Option<Py<QueuedPacket>>,
}

/// A model that keeps what it was asked and what it answered.
struct Recorder {
    model: Model,
    beats: Vec<(Beat, Response)>,
}

impl Decide for Recorder {
    fn decide(&mut self, beat: &Beat) -> Response {
        let response = self.model.decide(beat);
        self.beats.push((*beat, response));
        response
    }
}

#[derive(Default)]
struct Drops(Vec<QueuedPacket>);

impl Observer<Payload> for Drops {
    fn dropped(&mut self, queued: Queued<Payload>, cause: Cause) {
        self.0.push(QueuedPacket::new(queued, cause));
    }
}

/// A buffer with its timers, managed by a golden model. It takes the same keywords as Model.
///
/// It makes the ticks, commits and idle beats, and carries out the decisions. A time is a number of
/// nanoseconds, or text such as "5ms". Times start at 0 and must never fall.
#[pyclass(module = "aqm_cosim")]
pub struct Queue {
    queue: queue::Queue<Payload>,
    /// Only ever reached through `&mut`. The mutex makes the class `Sync`, as Python requires.
    core: Mutex<Recorder>,
    writes: Vec<Beat>,
    now: Picos,
}

#[pymethods]
impl Queue {
    #[new]
    #[pyo3(signature = (name, **settings))]
    fn new(name: &str, settings: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        let prepared = convert::prepare(name, settings)?;
        let mut model = Model::new(prepared.config.settings.algorithm);
        Ok(Self {
            queue: queue::Queue::new(&prepared.config, prepared.seed, &mut model),
            core: Mutex::new(Recorder {
                model,
                beats: Vec::new(),
            }),
            writes: prepared.writes().collect(),
            now: 0,
        })
    }

    /// The beats that set a core up, as 256-bit integers. They come before all others.
    #[getter]
    fn writes<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let writes = self.writes.iter();
        writes
            .map(|write| convert::beat_to_int(py, write))
            .collect()
    }

    /// The packets that wait.
    #[getter]
    fn packets(&self) -> u32 {
        self.queue.packets()
    }

    /// The bytes that wait.
    #[getter]
    fn bytes(&self) -> u32 {
        self.queue.bytes()
    }

    /// When a timer is next due, in nanoseconds, or None.
    #[getter]
    fn next_timer(&self) -> Option<f64> {
        self.queue.next_timer().map(nanoseconds)
    }

    /// Offers a packet. `payload` is any object of yours, and comes back with the packet.
    #[pyo3(signature = (time, length, *, hash = 0, ecn = None, payload = None))]
    fn arrive(
        &mut self,
        time: &Bound<'_, PyAny>,
        length: i64,
        hash: i64,
        ecn: Option<&Bound<'_, PyAny>>,
        payload: Payload,
    ) -> PyResult<Outcome> {
        let packet = Packet::new(length, hash, ecn)?.0;
        self.at(time, |queue, now, core, drops| {
            queue.arrive(now, packet, payload, core, drops);
            None
        })
    }

    /// Takes the next packet to send.
    ///
    /// Call it whenever the link is free, also if nothing waits: that is how the queue learns that
    /// the link is idle.
    fn depart(&mut self, time: &Bound<'_, PyAny>) -> PyResult<Outcome> {
        self.at(time, |queue, now, core, drops| {
            queue.depart(now, core, drops)
        })
    }

    /// Sends the beats of the timers that are due. `arrive` and `depart` do this first.
    fn advance(&mut self, time: &Bound<'_, PyAny>) -> PyResult<Outcome> {
        self.at(time, |queue, now, core, drops| {
            queue.advance(now, core, drops);
            None
        })
    }
}

impl Queue {
    /// Moves on to `time`, and reports what `act` does there.
    fn at(
        &mut self,
        time: &Bound<'_, PyAny>,
        act: impl FnOnce(
            &mut queue::Queue<Payload>,
            Picos,
            &mut Recorder,
            &mut Drops,
        ) -> Option<Queued<Payload>>,
    ) -> PyResult<Outcome> {
        let (py, now) = (time.py(), picoseconds(time)?);
        if now < self.now {
            let latest = nanoseconds(self.now);
            let message = format!("time: {time} is before {latest} ns; times must never fall");
            return Err(PyValueError::new_err(message));
        }
        self.now = now;
        let core = self.core.get_mut().unwrap_or_else(PoisonError::into_inner);
        let mut drops = Drops::default();
        let sent = act(&mut self.queue, now, core, &mut drops);
        let beats = PyList::empty(py);
        for (beat, response) in core.beats.drain(..) {
            beats.append((convert::beat_to_int(py, &beat)?, response.bits()))?;
        }
        let sent = sent.map(|queued| Py::new(py, QueuedPacket::new(queued, Cause::None)));
        Ok(Outcome {
            beats: beats.unbind(),
            dropped: PyList::new(py, drops.0)?.unbind(),
            sent: sent.transpose()?,
        })
    }
}

fn nanoseconds(time: Picos) -> f64 {
    time as f64 / NANOSECOND as f64
}

fn picoseconds(time: &Bound<'_, PyAny>) -> PyResult<Picos> {
    if let Ok(text) = time.cast::<PyString>() {
        return units::time(text.to_str()?).map_err(|error| value_error(error.at("time")));
    }
    // An integer stays exact, which a float would not past a few hours.
    let picos = if time.is_instance_of::<PyInt>() {
        let whole = time.extract::<u64>().ok();
        whole.and_then(|nanos| nanos.checked_mul(NANOSECOND))
    } else {
        let picos = (time.extract::<f64>()? * NANOSECOND as f64).round();
        (picos >= 0.0).then_some(picos as Picos)
    };
    picos.filter(|picos| *picos <= MAX_TIME).ok_or_else(|| {
        PyValueError::new_err(format!(
            "time: `{time}` is not allowed; give nanoseconds, from 0 to 100 days"
        ))
    })
}
