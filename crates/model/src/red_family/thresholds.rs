//! The band between `min` and `max`, where the probability rises to `max_p`.

use super::average::{self, Level};
use super::ramp::{Probability, Ramp};
use super::spacing::{ECN, MARKING, Zone};
use crate::error::{Error, Result};
use crate::{Bin, Bins, Config, Fallback, Param, Register, Registers, Settings, Target, Unit};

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
        settings
            .given(&MIN)
            .map_or(0.45 * settings.buffer_level(), |min| 3.0 * min)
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
pub const MAX_PROBABILITY: Register = Register::new(9, "max_p", 17, "Q1.16", "max_p");
pub const LOWER: Ramp = Ramp {
    scale: Register::new(
        6,
        "scale",
        5,
        "integer",
        "leading zeros of max - min, at most 31",
    ),
    slope: Register::new(
        7,
        "slope",
        17,
        "Q2.15",
        "max_p / ((max - min) * 2^(scale - 16))",
    ),
};
/// The same ramp where it rises to 1, and so gives the position in the band.
pub const LOWER_POSITION: Ramp = Ramp {
    slope: Register {
        about: "1 / ((max - min) * 2^(scale - 16))",
        ..LOWER.slope
    },
    ..LOWER
};

pub const ON_LOWER: Bin = Bin::new(6, "between min and max");
pub const AT_MIN: Bin = Bin::new(7, "average equal to min");
pub const AT_MAX: Bin = Bin::new(8, "average equal to max");

/// The highest level that a threshold has.
pub const TOP_LEVEL: u64 = 65_535 << 16;
/// One packet or KiB, as register bits.
pub const ONE_LEVEL: u64 = 1 << 16;

/// `min`, `max` and `max_p` as register bits.
#[derive(Clone, Copy)]
pub struct Band {
    pub min: u64,
    pub max: u64,
    pub max_p: u64,
}

impl Band {
    pub fn span(self) -> u64 {
        self.max - self.min
    }
}

/// Sets up what the whole family has: the average, the marking and the two thresholds.
pub fn configure(settings: &Settings, config: &mut Config) -> Result<Band> {
    in_order(settings, &MIN, &MAX)?;
    average::configure(settings, config);
    config.set_fixed(MARKING, &ECN, 0);
    let min = config.set_fixed(MIN_LEVEL, &MIN, 16);
    let max = config.set_fixed(MAX_LEVEL, &MAX, 16);
    let has_no_average = settings.get(&average::WEIGHT).log2().round() == 0.0;
    if settings.get(&ECN) != 0.0 && (min == max || has_no_average) {
        config.warn(
            "past its last threshold it drops, even with ecn. To mark on the present backlog, \
             as DCTCP and DCQCN need, use the algorithm `step`",
        );
    }
    Ok(Band {
        min,
        max,
        max_p: bits(config, &MAX_P),
    })
}

/// A parameter with 16 fraction bits, for one that reaches the core only through other values.
pub fn bits(config: &mut Config, param: &Param) -> u64 {
    let bits = (config.settings.get(param) * 65_536.0).round();
    config.rounded(param, bits / 65_536.0);
    bits as u64
}

/// Names `level` as the set point, if it counts packets.
pub fn aim_at(config: &mut Config, level: u64) {
    config.target =
        (!config.settings.counts_bytes()).then_some(Target::Packets(level as f64 / 65_536.0));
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

/// Places the average against `min` and `max`. Between them, `curve` gets its distance from `min`.
#[inline]
pub fn place(
    registers: &Registers,
    average: Level,
    max: Level,
    bins: &mut Bins,
    curve: impl FnOnce(Level) -> Probability,
) -> Zone {
    let min = level(registers, MIN_LEVEL);
    if average < min {
        Zone::Below
    } else if average >= max {
        bins.note(AT_MAX, average == max && max > 0);
        Zone::Above
    } else {
        bins.note(ON_LOWER, true);
        bins.note(AT_MIN, average == min && min > 0);
        Zone::Band(curve(average - min))
    }
}

#[inline]
pub fn level(registers: &Registers, register: Register) -> Level {
    Level::from_bits(registers.get(register))
}

#[inline]
pub fn probability(registers: &Registers, register: Register) -> Probability {
    Probability::from_bits(registers.get(register))
}
