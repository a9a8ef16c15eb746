//! Dynamic gentle RED (Baklizi and others, 2013), reconstructed: `max` and `dmax` step to hold a
//! target.

use super::average::Level;
use super::curve::{Curve, Red};
use super::gred::DMAX;
use super::join::joined;
use super::moving::{self, GAP, Threshold};
use super::red::{self, RED};
use super::spacing::Zone;
use super::thresholds::{self, MAX, MAX_PROBABILITY, MIN, ONE_LEVEL, level};
use crate::error::Result;
use crate::{Algorithm, Beat, Bins, Config, Fallback, Param, Register, Registers, SEED, Settings};

const TARGET: Param = Param {
    name: "target",
    about: "max and dmax fall while the average is above this, and rise while it is below",
    default: Fallback::Derived("midway between min and max", |settings| {
        settings.get(&MIN).midpoint(settings.get(&MAX))
    }),
    ..MIN
};
const FLOOR: Param = Param {
    name: "floor",
    about: "max falls only while it is above this",
    default: Fallback::Derived("twice min", |settings| 2.0 * settings.get(&MIN)),
    ..MIN
};

const FLOOR_LEVEL: Register = moving::floor("floor + 2^-16, at least 1");
const CEILING: Register = moving::ceiling("buffer - gap, at least 0");
const TARGET_LEVEL: Register = Register::new(14, "target", 32, "Q16.16", "target").threshold();

pub const DGRED: Algorithm = Algorithm {
    name: "dgred",
    about: "dynamic gentle RED: max and dmax step to hold the average at a target",
    params: joined![red::PARAMS, [DMAX, TARGET, FLOOR]],
    registers: joined![
        red::REGISTERS,
        [
            GAP,
            MAX_PROBABILITY,
            FLOOR_LEVEL,
            CEILING,
            TARGET_LEVEL,
            SEED
        ]
    ],
    configure,
    model: || Box::<Red<Dynamic>>::default(),
    directed: || super::directed::beats::<Dynamic>(&DGRED),
    bins: &moving::GENTLE_BINS,
    detail: moving::GENTLE_DETAIL,
    ..RED
};

fn configure(settings: &Settings, config: &mut Config) -> Result<()> {
    let (_, highest) = moving::configure_gentle(settings, config)?;
    // A step from below 1 would take max below zero.
    let floor = (thresholds::bits(config, &FLOOR) + 1).max(ONE_LEVEL);
    config.set(FLOOR_LEVEL, floor);
    config.set(CEILING, highest.max(0) as u64);
    let target = config.set_fixed(TARGET_LEVEL, &TARGET, 16);
    thresholds::aim_at(config, target);
    Ok(())
}

#[derive(Clone, Default)]
struct Dynamic {
    max: Threshold,
}

impl Curve for Dynamic {
    #[inline]
    fn zone(
        &mut self,
        registers: &Registers,
        beat: &Beat,
        average: Level,
        bins: &mut Bins,
    ) -> Zone {
        let target = level(registers, TARGET_LEVEL);
        if beat.has(Beat::ARRIVAL) && average > target {
            self.max.fall(registers, Level::ONE, bins);
        } else if beat.has(Beat::ARRIVAL) && average < target {
            self.max.rise(registers, Level::ONE, bins);
        }
        self.max.gentle(registers, average, bins)
    }

    fn state(&self) -> u16 {
        self.max.0.to_num()
    }

    fn written(&mut self, registers: &Registers, address: u8) {
        self.max.written(registers, address);
    }
}
