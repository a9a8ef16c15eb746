//! Sampled controllers that steer the queue to a set point.

use super::Algorithm;

pub(super) const ALGORITHMS: &[Algorithm] = &[];
