//! Random Early Detection (Floyd and Jacobson, 1993).

use super::average::{self, Level};
use super::curve::{Curve, Red};
use super::join::joined;
use super::ramp::Probability;
use super::spacing::{self, Zone};
use super::thresholds::{self, Band, LOWER, MAX_LEVEL, MIN_LEVEL, level};
use crate::error::Result;
use crate::{
    Algorithm, Beat, Bin, Bins, Config, DROPTAIL, Param, Probe, Register, Registers, SEED, Settings,
};

/// What every member of the family has.
pub const PARAMS: [Param; 7] = [
    thresholds::MIN,
    thresholds::MAX,
    thresholds::MAX_P,
    average::WEIGHT,
    spacing::ECN,
    average::RULES,
    average::MEAN_PACKET,
];
pub const REGISTERS: [Register; 6] = [
    average::SHIFT,
    average::IN_BYTES,
    average::NS2,
    spacing::MARKING,
    MIN_LEVEL,
    MAX_LEVEL,
];
pub const BINS: [Bin; 9] = [
    average::DECAYED,
    average::SATURATED,
    spacing::BELOW,
    spacing::ABOVE,
    spacing::CERTAIN,
    spacing::SPARED,
    thresholds::ON_LOWER,
    thresholds::AT_MIN,
    thresholds::AT_MAX,
];

pub const RED: Algorithm = Algorithm {
    name: "red",
    about: "Random Early Detection: probability rises with the average queue",
    params: &PARAMS,
    registers: joined![REGISTERS, [LOWER.scale, LOWER.slope, SEED]],
    configure: |settings, config| configure(settings, config).map(drop),
    model: || Box::<Red<Linear>>::default(),
    directed: || super::directed::beats::<Linear>(&RED),
    on_arrival: spacing::DECISIONS,
    bins: &BINS,
    average: Probe::AVERAGE,
    detail: Probe::whole("count"),
    ..DROPTAIL
};

pub fn configure(settings: &Settings, config: &mut Config) -> Result<Band> {
    let band = thresholds::configure(settings, config)?;
    LOWER.configure(config, band.span(), band.max_p);
    Ok(band)
}

#[derive(Clone, Default)]
pub struct Linear;

impl Curve for Linear {
    #[inline]
    fn zone(&mut self, registers: &Registers, _: &Beat, average: Level, bins: &mut Bins) -> Zone {
        // p = max_p * (avg - min)/(max - min)
        thresholds::place(
            registers,
            average,
            level(registers, MAX_LEVEL),
            bins,
            |offset| LOWER.height(registers, offset).min(Probability::ONE),
        )
    }
}
