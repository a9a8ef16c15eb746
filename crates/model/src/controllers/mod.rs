//! Sampled controllers that steer the queue to a set point.

mod laq;
mod mvac;
mod pi;
mod rem;
mod sampled;

use super::Algorithm;

pub(super) const ALGORITHMS: &[Algorithm] = &[pi::PI, rem::REM, laq::LAQ, mvac::MVAC];
