//! Algorithms that act on overflow, rate and per-flow backlog.

use super::Algorithm;

pub(super) const ALGORITHMS: &[Algorithm] = &[];
