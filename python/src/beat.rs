//! Beats by field.

use aqm_model::{self as model, MAX_BYTES, MAX_LENGTH, MAX_PACKETS};
use pyo3::prelude::*;

use crate::convert::{self, field};

/// A queue's number has 10 bits.
const LAST_QUEUE: u32 = 1023;

/// What a core knows of a packet: its length in bytes, its flow's hash and its ECN field.
#[pyclass(module = "aqm_cosim", frozen, eq, from_py_object)]
#[derive(Clone, Copy, PartialEq)]
pub struct Packet(pub model::Packet);

#[pymethods]
impl Packet {
    #[new]
    #[pyo3(signature = (length, *, hash = 0, ecn = None))]
    pub fn new(length: i64, hash: i64, ecn: Option<&Bound<'_, PyAny>>) -> PyResult<Self> {
        Ok(Self(model::Packet {
            length: field("length", length, MAX_LENGTH)?,
            hash: field("hash", hash, u16::MAX.into())?,
            ecn: convert::ecn(ecn)?,
            queue: 0,
        }))
    }

    /// Bytes on the wire.
    #[getter]
    fn length(&self) -> u32 {
        self.0.length
    }

    /// Equal for packets of one flow.
    #[getter]
    fn hash(&self) -> u16 {
        self.0.hash
    }

    /// "not-ect", "ect0", "ect1" or "ce".
    #[getter]
    fn ecn(&self) -> &'static str {
        convert::ecn_word(self.0.ecn)
    }

    fn __repr__(&self) -> String {
        let (length, hash, ecn) = (self.length(), self.hash(), self.ecn());
        format!("Packet({length}, hash={hash}, ecn='{ecn}')")
    }
}

/// All that happens at a queue in one clock. `int(beat)` is the value of a core's `in_beat_i`.
///
/// `packets` and `bytes` are the backlog after the departure and before the arrival. `now` and
/// `sojourn` are microseconds. `queue` is the one that the departure leaves.
#[pyclass(module = "aqm_cosim", frozen, eq)]
#[derive(PartialEq)]
pub struct Beat(pub model::Beat);

/// A beat with no flags yet.
#[inline]
pub fn backlog(packets: i64, bytes: i64, now: u64, sojourn: u64) -> PyResult<model::Beat> {
    Ok(model::Beat {
        packets: field("packets", packets, MAX_PACKETS)?,
        bytes: field("bytes", bytes, MAX_BYTES)?,
        // As in the contract, the time wraps and the sojourn saturates.
        time: now as u32,
        sojourn: u32::try_from(sojourn).unwrap_or(u32::MAX),
        ..model::Beat::default()
    })
}

/// Adds the departure of `packet` from `queue` to a beat.
pub fn depart(beat: &mut model::Beat, packet: Packet, queue: i64) -> PyResult<()> {
    beat.flags |= model::Beat::DEPARTURE;
    beat.departure = packet.0;
    beat.set_departure_queue(field("queue", queue, LAST_QUEUE)?);
    Ok(())
}

#[pymethods]
impl Beat {
    #[new]
    #[pyo3(signature = (
        *, arrival = None, departure = None, packets = 0, bytes = 0, now = 0, sojourn = 0,
        queue = 0, full = false, tick = false, commit = false, idle = false
    ))]
    #[expect(clippy::too_many_arguments, reason = "a keyword for each field")]
    fn new(
        arrival: Option<Packet>,
        departure: Option<Packet>,
        packets: i64,
        bytes: i64,
        now: u64,
        sojourn: u64,
        queue: i64,
        full: bool,
        tick: bool,
        commit: bool,
        idle: bool,
    ) -> PyResult<Self> {
        let mut beat = backlog(packets, bytes, now, sojourn)?;
        for (is_set, flag) in [
            (arrival.is_some(), model::Beat::ARRIVAL),
            (full, model::Beat::FULL),
            (tick, model::Beat::TICK),
            (commit, model::Beat::COMMIT),
            (idle, model::Beat::IDLE),
        ] {
            if is_set {
                beat.flags |= flag;
            }
        }
        if let Some(packet) = arrival {
            beat.arrival = packet.0;
        }
        if let Some(packet) = departure {
            depart(&mut beat, packet, queue)?;
        }
        Ok(Self(beat))
    }

    /// The beat in a 256-bit integer.
    #[staticmethod]
    fn from_int(bits: &Bound<'_, PyAny>) -> PyResult<Self> {
        convert::beat_from_int(bits).map(Self)
    }

    /// A write of `value` to the register at `address`.
    #[staticmethod]
    fn write(address: u8, value: u64) -> Self {
        Self(model::Beat::write(address, value))
    }

    /// A reset. A test bench resets the core in place of sending this beat.
    #[staticmethod]
    fn reset() -> Self {
        Self(model::Beat::reset())
    }

    /// Whether it stands for a reset.
    #[getter]
    fn is_reset(&self) -> bool {
        self.0.has(model::Beat::RESET)
    }

    /// The address and the value, if it is a register write.
    #[getter]
    fn written(&self) -> Option<(u8, u64)> {
        let is_write = self.0.has(model::Beat::WRITE) && !self.is_reset();
        is_write.then(|| (self.0.address, self.0.value()))
    }

    /// The packet that arrives, if any.
    #[getter]
    fn arrival(&self) -> Option<Packet> {
        self.packet(model::Beat::ARRIVAL, self.0.arrival)
    }

    /// The packet that is about to leave, if any.
    #[getter]
    fn departure(&self) -> Option<Packet> {
        self.packet(model::Beat::DEPARTURE, self.0.departure)
    }

    /// The backlog in packets.
    #[getter]
    fn packets(&self) -> u16 {
        self.0.packets
    }

    /// The backlog in bytes.
    #[getter]
    fn bytes(&self) -> u32 {
        self.0.bytes
    }

    /// Microseconds, wrapping.
    #[getter]
    fn now(&self) -> u32 {
        self.0.time
    }

    /// Microseconds that the departure waited; on a tick alone, the age of the oldest packet.
    #[getter]
    fn sojourn(&self) -> u32 {
        self.0.sojourn
    }

    /// The queue that the departure leaves.
    #[getter]
    fn queue(&self) -> u16 {
        self.0.departure_queue()
    }

    /// Whether the arrival does not fit.
    #[getter]
    fn full(&self) -> bool {
        self.carries(model::Beat::FULL)
    }

    /// Whether the sampling timer fires.
    #[getter]
    fn tick(&self) -> bool {
        self.carries(model::Beat::TICK)
    }

    /// Whether the latest tick's slow update takes effect.
    #[getter]
    fn commit(&self) -> bool {
        self.carries(model::Beat::COMMIT)
    }

    /// Whether the idle timer fires.
    #[getter]
    fn idle(&self) -> bool {
        self.carries(model::Beat::IDLE)
    }

    fn __index__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        convert::beat_to_int(py, &self.0)
    }

    fn __repr__(&self) -> String {
        if self.is_reset() {
            return "Beat.reset()".to_owned();
        } else if let Some((address, value)) = self.written() {
            return format!("Beat.write({address}, {value:#x})");
        }
        let mut fields = Vec::new();
        for (name, packet) in [("arrival", self.arrival()), ("departure", self.departure())] {
            fields.extend(packet.map(|packet| format!("{name}={}", packet.__repr__())));
        }
        for (name, value) in [
            ("packets", self.packets().into()),
            ("bytes", self.bytes()),
            ("now", self.now()),
            ("sojourn", self.sojourn()),
            ("queue", self.queue().into()),
        ] {
            fields.extend((value != 0).then(|| format!("{name}={value}")));
        }
        for (name, is_set) in [
            ("full", self.full()),
            ("tick", self.tick()),
            ("commit", self.commit()),
            ("idle", self.idle()),
        ] {
            fields.extend(is_set.then(|| format!("{name}=True")));
        }
        format!("Beat({})", fields.join(", "))
    }
}

impl Beat {
    /// Whether `flag` is set and counts: a write or a reset overrides the rest.
    fn carries(&self, flag: u8) -> bool {
        self.0.has(flag) && !self.0.has(model::Beat::WRITE | model::Beat::RESET)
    }

    fn packet(&self, flag: u8, packet: model::Packet) -> Option<Packet> {
        self.carries(flag)
            .then_some(Packet(model::Packet { queue: 0, ..packet }))
    }
}
