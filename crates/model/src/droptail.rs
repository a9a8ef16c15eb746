//! Drop-tail: only a full buffer drops.

use crate::{Algorithm, Aqm, Beat, Bins, Decision, Probe, Registers, Response};

/// Drop-tail's row. Other rows can take their unremarkable fields from it.
pub const DROPTAIL: Algorithm = Algorithm {
    name: "droptail",
    about: "drops only what does not fit",
    params: &[],
    registers: &[],
    configure: |_, _| Ok(()),
    model: || Box::new(DropTail),
    on_arrival: &[Decision::PASS, Decision::OVERFLOW],
    on_departure: &[],
    bins: &[],
    directed: Vec::new,
    average: Probe::UNUSED,
    detail: Probe::UNUSED,
    queues: 1,
    update_clocks: 0,
};

/// Drops the arrival if it does not fit.
#[inline]
pub(crate) fn tail_drop(beat: &Beat) -> Response {
    let overflow = beat.has(Beat::ARRIVAL) && beat.has(Beat::FULL);
    Response {
        arrival: if overflow {
            Decision::OVERFLOW
        } else {
            Decision::PASS
        },
        ..Response::default()
    }
}

#[derive(Clone)]
struct DropTail;

impl Aqm for DropTail {
    fn step(&mut self, _: &Registers, beat: &Beat, _: &mut Bins) -> Response {
        tail_drop(beat)
    }

    fn snapshot(&self) -> Option<Box<dyn Aqm>> {
        Some(Box::new(self.clone()))
    }
}
