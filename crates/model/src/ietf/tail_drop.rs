//! Arrivals at an algorithm that signals only departures.

use crate::{Beat, Decision, Response};

/// Drops the arrival if it does not fit.
#[inline]
pub fn tail_drop(beat: &Beat) -> Response {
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
