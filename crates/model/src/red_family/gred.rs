//! Gentle RED (Floyd, 2000): a second ramp from `max_p` to 1 in place of RED's step.

use super::average::Level;
use super::curve::{Curve, Red};
use super::join::joined;
use super::ramp::{CERTAINTY, Probability, Ramp};
use super::red::{self, Linear, RED};
use super::spacing::Zone;
use super::thresholds::{self, Band, LOWER, MAX, MAX_LEVEL, MAX_PROBABILITY, level, probability};
use crate::error::Result;
use crate::{
    Algorithm, Beat, Bin, Bins, Config, Fallback, Param, Register, Registers, SEED, Settings, Unit,
};

pub const DMAX: Param = Param {
    name: "dmax",
    about: "the average at which the probability reaches 1",
    unit: Unit::Level,
    range: (0.0, 65_535.0),
    default: Fallback::Derived("twice max", |settings| 2.0 * settings.get(&MAX)),
};

pub const DMAX_LEVEL: Register = Register::new(8, "dmax", 32, "Q16.16", "dmax").threshold();
pub const UPPER: Ramp = Ramp {
    scale: Register::new(
        10,
        "upper_scale",
        5,
        "integer",
        "leading zeros of dmax - max, at most 31",
    ),
    slope: Register::new(
        11,
        "upper_slope",
        17,
        "Q2.15",
        "(1 - max_p) / ((dmax - max) * 2^(upper_scale - 16))",
    ),
};

pub const ON_UPPER: Bin = Bin::new(9, "between max and dmax");
pub const AT_DMAX: Bin = Bin::new(10, "average equal to dmax");

pub const GRED: Algorithm = Algorithm {
    name: "gred",
    about: "gentle RED: a second ramp from max_p up to 1",
    params: joined![red::PARAMS, [DMAX]],
    registers: joined![
        red::REGISTERS,
        [
            LOWER.scale,
            LOWER.slope,
            DMAX_LEVEL,
            MAX_PROBABILITY,
            UPPER.scale,
            UPPER.slope,
            SEED
        ]
    ],
    configure: |settings, config| {
        let band = red::configure(settings, config)?;
        let gap = gap(settings, config, band)?;
        configure_upper(config, band, gap, CERTAINTY - band.max_p);
        Ok(())
    },
    model: || Box::<Red<Gentle>>::default(),
    directed: || super::directed::beats::<Gentle>(&GRED),
    bins: joined![red::BINS, [ON_UPPER, AT_DMAX]],
    ..RED
};

/// `dmax - max` as register bits.
pub fn gap(settings: &Settings, config: &mut Config, band: Band) -> Result<u64> {
    thresholds::in_order(settings, &MAX, &DMAX)?;
    Ok(thresholds::bits(config, &DMAX) - band.max)
}

/// Sets the upper ramp to gain `rise` over the `gap` that follows `max`.
pub fn configure_upper(config: &mut Config, band: Band, gap: u64, rise: u64) {
    config.set(DMAX_LEVEL, band.max + gap);
    config.set(MAX_PROBABILITY, band.max_p);
    UPPER.configure(config, gap, rise);
}

/// Both ramps. The upper one starts at `knee`.
#[inline]
pub fn two_ramps(
    registers: &Registers,
    beat: &Beat,
    average: Level,
    knee: Probability,
    bins: &mut Bins,
) -> Zone {
    let dmax = level(registers, DMAX_LEVEL);
    match Linear.zone(registers, beat, average, bins) {
        Zone::Above if bins.note(ON_UPPER, average < dmax) => {
            let height = UPPER.height(registers, average - level(registers, MAX_LEVEL));
            Zone::Band((knee + height).min(Probability::ONE))
        }
        zone => {
            bins.note(AT_DMAX, average == dmax && dmax > 0);
            zone
        }
    }
}

#[derive(Clone, Default)]
pub struct Gentle;

impl Curve for Gentle {
    #[inline]
    fn zone(
        &mut self,
        registers: &Registers,
        beat: &Beat,
        average: Level,
        bins: &mut Bins,
    ) -> Zone {
        // Past max, p = max_p + (1 - max_p) * (avg - max)/(dmax - max).
        two_ramps(
            registers,
            beat,
            average,
            probability(registers, MAX_PROBABILITY),
            bins,
        )
    }
}
