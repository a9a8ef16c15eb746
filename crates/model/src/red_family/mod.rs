//! RED and the algorithms that change its curve or move its thresholds.
//!
//! Every member is a [`Red`](curve::Red) around its own [`Curve`](curve::Curve). For each beat, the
//! [`Average`](average::Average) smooths the backlog, the curve places that in a
//! [`Zone`](spacing::Zone), and the [`Spacing`](spacing::Spacing) turns the zone into a decision.
//!
//! [`STEP`] has the family's thresholds and ramp, but neither its average nor its spacing.

mod aqmrd;
mod ared;
mod average;
mod curve;
mod dgred;
mod directed;
mod gred;
mod join;
mod moving;
mod mred;
mod ramp;
mod red;
mod sdgred;
mod sdgred_prose;
mod spacing;
mod step;
mod thresholds;
mod tred;

pub(super) use self::sdgred_prose::SDGRED_PROSE;
pub(super) use self::step::STEP;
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
