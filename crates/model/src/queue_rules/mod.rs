//! Algorithms that act on overflow, rate and per-flow backlog.

mod blue;
mod newque;
mod sfq;
mod stepper;

use super::Algorithm;

pub(super) const ALGORITHMS: &[Algorithm] = &[blue::BLUE, newque::NEWQUE, sfq::SFQ];
