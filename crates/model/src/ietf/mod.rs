//! The IETF's algorithms. All three steer the queueing delay, in microseconds.

mod codel;
mod codel_clock;
mod codel_law;
mod delay;
mod delay_pi;
mod dualpi2;
mod dualq_scheduler;
mod pie;

use super::{Algorithm, Beat, Decision, Response};

pub(super) const ALGORITHMS: &[Algorithm] = &[codel::CODEL, pie::PIE, dualpi2::DUALPI2];

/// The answer to an arrival, for an algorithm that signals only departures.
#[inline]
fn tail_drop(beat: &Beat) -> Response {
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
