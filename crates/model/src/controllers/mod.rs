//! Sampled controllers that steer the queue to a set point.
//!
//! Each is a [`ControlLaw`](sampled::ControlLaw) inside a [`Sampled`](sampled::Sampled), which
//! hands the law a sample on each tick, takes its probability on each commit, and decides arrivals.

mod laq;
mod mvac;
mod mvac_printed;
mod pi;
mod rem;
mod sampled;

pub(super) use self::laq::LAQ_PRINTED;
pub(super) use self::mvac_printed::MVAC_PRINTED;
use super::Algorithm;

pub(super) const ALGORITHMS: &[Algorithm] = &[pi::PI, rem::REM, laq::LAQ, mvac::MVAC];
