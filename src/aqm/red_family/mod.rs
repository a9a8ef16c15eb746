//! RED and the algorithms that change its curve or move its thresholds.

mod average;
mod gred;
mod ramp;
mod red;
mod spacing;
mod thresholds;

use super::Algorithm;

pub(super) const ALGORITHMS: &[Algorithm] = &[red::RED, gred::GRED];
