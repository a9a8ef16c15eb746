//! The band between `min` and `max`, where the probability rises to `max_p`.

use super::average::{self, Level};
use super::ramp::Ramp;
use super::spacing::{ECN, MARKING};
use crate::aqm::{Bin, Config, Fallback, Param, Register, Registers, Settings, Unit};
use crate::{Error, Result};

pub const MIN: Param = Param {
    name: "min",
    about: "no early signal while the average is below this",
    unit: Unit::Level,
    range: (0.0, 65_535.0),
    default: Fallback::Derived("a third of max", |settings| settings.get(&MAX) / 3.0),
};
pub const MAX: Param = Param {
    name: "max",
    about: "the average at which the probability reaches max_p",
    unit: Unit::Level,
    range: (0.0, 65_535.0),
    default: Fallback::Derived("3 times a given min, or 45% of the buffer", |settings| {
        settings.given(&MIN).map_or(0.45 * settings.buffer_level(), |min| 3.0 * min)
    }),
};
pub const MAX_P: Param = Param {
    name: "max_p",
    about: "the probability at max",
    unit: Unit::Number,
    range: (1.0 / 65_536.0, 1.0),
    default: Fallback::Fixed(0.1),
};

pub const MIN_LEVEL: Register = Register::new(4, "min", 32, "Q16.16", "min").threshold();
pub const MAX_LEVEL: Register = Register::new(5, "max", 32, "Q16.16", "max").threshold();
pub const LOWER: Ramp = Ramp {
    scale: Register::new(6, "scale", 5, "integer", "leading zeros of max - min, at most 31"),
    slope: Register::new(7, "slope", 17, "Q2.15", "max_p / ((max - min) * 2^(scale - 16))"),
};

pub const ON_LOWER: Bin = Bin::new(6, "between min and max");
pub const AT_MIN: Bin = Bin::new(7, "average equal to min");
pub const AT_MAX: Bin = Bin::new(8, "average equal to max");

/// `max` and `max_p` as register bits.
pub struct Corner {
    pub level: u64,
    pub probability: u64,
}

/// Sets up all that RED has: the average, the marking and the band.
pub fn configure(settings: &Settings, config: &mut Config) -> Result<Corner> {
    in_order(settings, &MIN, &MAX)?;
    average::configure(settings, config);
    config.set_fixed(MARKING, &ECN, 0);
    let min = config.set_fixed(MIN_LEVEL, &MIN, 16);
    let max = config.set_fixed(MAX_LEVEL, &MAX, 16);
    let max_p = (settings.get(&MAX_P) * 65_536.0).round();
    config.rounded(&MAX_P, max_p / 65_536.0);
    LOWER.configure(config, max - min, max_p as u64);
    Ok(Corner { level: max, probability: max_p as u64 })
}

/// Refuses thresholds in the wrong order. Equal ones leave no band between them.
pub fn in_order(settings: &Settings, lower: &Param, upper: &Param) -> Result<()> {
    if settings.get(lower) > settings.get(upper) {
        return Err(Error::input(format!(
            "{}: {} is above {} ({}); it may be at most that",
            lower.name,
            settings.show(lower),
            upper.name,
            settings.show(upper)
        )));
    }
    Ok(())
}

#[inline]
pub fn level(registers: &Registers, register: Register) -> Level {
    Level::from_bits(registers.get(register))
}
