//! Algorithms that act on overflow, rate and per-flow backlog.
//!
//! BLUE and NEWQUE move one probability up and down with a [`Stepper`](stepper::Stepper). SFQ has
//! no probability: it counts the packets in each of its queues.

mod blue;
mod newque;
mod newque_exact;
mod sfq;
mod stepper;

pub(super) use self::newque_exact::NEWQUE_EXACT;
use super::Algorithm;

pub(super) const ALGORITHMS: &[Algorithm] = &[blue::BLUE, newque::NEWQUE, sfq::SFQ];
