//! The IETF's algorithms. All steer the queueing delay, in microseconds.
//!
//! CoDel counts time in intervals on a [`Clock`](codel_clock::Clock), and spaces its signals by a
//! [`DropSchedule`](codel_law::DropSchedule). PIE and DualPI2 share one
//! [`Controller`](delay_pi::Controller) of the delay, and DualPI2 adds a
//! [`Scheduler`](dualq_scheduler::Scheduler) between its two queues. FQ-CoDel has CoDel's clock and
//! gaps, and a scheduler of its own.

mod codel;
mod codel_clock;
mod codel_law;
mod delay;
mod delay_pi;
mod dualpi2;
mod dualq_scheduler;
mod fq_codel;
mod pie;

use super::Algorithm;

pub(super) const ALGORITHMS: &[Algorithm] =
    &[codel::CODEL, pie::PIE, dualpi2::DUALPI2, fq_codel::FQ_CODEL];
