//! RED and the algorithms that change its curve or move its thresholds.

mod aqmrd;
mod ared;
mod average;
mod dgred;
mod directed;
mod gred;
mod moving;
mod mred;
mod ramp;
mod red;
mod sdgred;
mod spacing;
mod thresholds;
mod tred;

use super::Algorithm;

pub(super) const ALGORITHMS: &[Algorithm] = &[
    red::RED,
    gred::GRED,
    dgred::DGRED,
    sdgred::SDGRED,
    ared::ARED,
    tred::TRED,
    mred::MRED,
    aqmrd::AQMRD,
];

/// One list of parameters, registers or bins, made of shared ones at compile time.
macro_rules! joined {
    ($($part:expr),+ $(,)?) => {
        &const { $crate::red_family::join::<_, { 0 $(+ $part.len())+ }>(&[$(&$part),+]) }
    };
}
use joined;

const fn join<T: Copy, const N: usize>(parts: &[&[T]]) -> [T; N] {
    let mut all = [parts[0][0]; N];
    let (mut part, mut start) = (0, 0);
    while part < parts.len() {
        all.split_at_mut(start)
            .1
            .split_at_mut(parts[part].len())
            .0
            .copy_from_slice(parts[part]);
        start += parts[part].len();
        part += 1;
    }
    all
}
