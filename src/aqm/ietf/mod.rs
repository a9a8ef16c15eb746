//! The IETF's algorithms.

use super::Algorithm;

pub(super) const ALGORITHMS: &[Algorithm] = &[];
