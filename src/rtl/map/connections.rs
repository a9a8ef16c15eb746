//! What each port of a decision block carries.

use crate::aqm::Beat;
use crate::units::{MICROSECOND, Picos};
use crate::{Error, Result};

/// A part of a beat or of a response that a port can carry.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Signal {
    Arrival,
    Departure,
    Tick,
    Idle,
    Full,
    Packets,
    Bytes,
    Now,
    Sojourn,
    ArrivalLength,
    ArrivalHash,
    ArrivalEcn,
    ArrivalEct,
    DepartureLength,
    DepartureHash,
    DepartureEcn,
    DepartureEct,
    Random,
    ArrivalDrop,
    ArrivalMark,
    DepartureDrop,
    DepartureMark,
    Valid,
    Ready,
    Average,
    Probability,
}

/// A signal, its name in a map, and the width that its port must have, if only one will do.
pub(super) type Row = (Signal, &'static str, Option<u32>);

impl Signal {
    pub(super) const INPUTS: &[Row] = &[
        (Self::Arrival, "arrival", Some(1)),
        (Self::Departure, "departure", Some(1)),
        (Self::Tick, "tick", Some(1)),
        (Self::Idle, "idle", Some(1)),
        (Self::Full, "full", Some(1)),
        (Self::Packets, "packets", None),
        (Self::Bytes, "bytes", None),
        (Self::Now, "now", None),
        (Self::Sojourn, "sojourn", None),
        (Self::ArrivalLength, "arrival.length", None),
        (Self::ArrivalHash, "arrival.hash", None),
        (Self::ArrivalEcn, "arrival.ecn", Some(2)),
        (Self::ArrivalEct, "arrival.ect", Some(1)),
        (Self::DepartureLength, "departure.length", None),
        (Self::DepartureHash, "departure.hash", None),
        (Self::DepartureEcn, "departure.ecn", Some(2)),
        (Self::DepartureEct, "departure.ect", Some(1)),
        (Self::Random, "random", None),
    ];
    pub(super) const OUTPUTS: &[Row] = &[
        (Self::ArrivalDrop, "arrival.drop", Some(1)),
        (Self::ArrivalMark, "arrival.mark", Some(1)),
        (Self::DepartureDrop, "departure.drop", Some(1)),
        (Self::DepartureMark, "departure.mark", Some(1)),
        (Self::Valid, "valid", Some(1)),
        (Self::Ready, "ready", Some(1)),
        (Self::Average, "average", None),
        (Self::Probability, "probability", None),
    ];

    fn row(self) -> Option<&'static Row> {
        Self::INPUTS
            .iter()
            .chain(Self::OUTPUTS)
            .find(|row| row.0 == self)
    }

    /// Its name in a map.
    pub fn name(self) -> &'static str {
        self.row().map_or("", |row| row.1)
    }

    /// Whether a port of `bits` can carry it.
    pub(super) fn fits(self, bits: u32) -> bool {
        self.row()
            .and_then(|row| row.2)
            .is_none_or(|width| width == bits)
    }

    /// The number in `beat` that must fit its port. Time wraps and hashes are cut, so they always do.
    fn value(self, beat: &Beat) -> Option<u32> {
        Some(match self {
            Self::Packets => beat.packets.into(),
            Self::Bytes => beat.bytes,
            Self::Sojourn => beat.sojourn,
            Self::ArrivalLength => beat.arrival.length,
            Self::DepartureLength => beat.departure.length,
            _ => return None,
        })
    }

    fn set(self, beat: &mut Beat, value: u32) {
        match self {
            Self::Packets => beat.packets = value as u16,
            Self::Bytes => beat.bytes = value,
            Self::Sojourn => beat.sojourn = value,
            Self::ArrivalLength => beat.arrival.length = value,
            Self::DepartureLength => beat.departure.length = value,
            _ => {}
        }
    }
}

/// One port and what it carries.
#[derive(Debug, Clone)]
pub(super) struct Connection {
    pub port: String,
    pub bits: u32,
    pub signal: Signal,
    /// For a time, what one count is worth.
    pub unit: Picos,
    /// For a probe, the bits after the point.
    pub fraction_bits: u32,
    pub active_low: bool,
}

impl Connection {
    /// The largest value of the beat's field that the port holds: floor(v * 1 us / unit) < 2^bits.
    fn limit(&self) -> u32 {
        let beyond = (1u128 << self.bits.min(64)) * u128::from(self.unit);
        u32::try_from((beyond - 1) / u128::from(MICROSECOND)).unwrap_or(u32::MAX)
    }
}

/// How a decision block is connected.
#[derive(Debug, Clone)]
pub struct Connections {
    pub(super) all: Vec<Connection>,
    /// Clocks from an event to its outputs, where `valid` does not say.
    pub(super) latency: u32,
    /// The fewest clocks from one event to the next.
    pub(super) interval: u32,
}

impl Connections {
    /// Whether any port carries `signal`.
    pub fn has(&self, signal: Signal) -> bool {
        self.all.iter().any(|each| each.signal == signal)
    }

    /// The largest value, in the beat's unit, that the ports of `signal` hold.
    pub fn limit(&self, signal: Signal) -> Option<u64> {
        signal.value(&Beat::default())?;
        let ports = self.all.iter().filter(|each| each.signal == signal);
        ports.map(|each| each.limit().into()).min()
    }

    /// Each connection that `beat` is too large for, with the value.
    fn exceeded<'a>(
        &'a self,
        beat: &Beat,
    ) -> impl Iterator<Item = (&'a Connection, u32)> + use<'a> {
        let beat = *beat;
        let is_event = !beat.has(Beat::WRITE | Beat::RESET);
        self.all.iter().filter_map(move |each| {
            let value = each.signal.value(&beat).filter(|_| is_event)?;
            (value > each.limit()).then_some((each, value))
        })
    }

    /// Brings `beat` within the width of every port.
    pub fn clamp(&self, beat: &mut Beat) {
        while let Some((each, _)) = self.exceeded(beat).next() {
            each.signal.set(beat, each.limit());
        }
    }

    /// Refuses a beat that a port is too narrow for.
    pub fn admit(&self, beat: &Beat) -> Result<()> {
        let Some((each, value)) = self.exceeded(beat).next() else {
            return Ok(());
        };
        let unit = if each.signal == Signal::Sojourn {
            " us"
        } else {
            ""
        };
        Err(Error::input(format!(
            "port `{}` has {} bits, which hold `{}` up to {}{unit}, but this traffic reaches \
             {value}{unit}; widen the port, or use a scenario with a smaller buffer or packets",
            each.port,
            each.bits,
            each.signal.name(),
            each.limit()
        )))
    }
}
