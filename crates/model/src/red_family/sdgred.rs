//! Stabilised dynamic gentle RED (Baklizi), with its threshold rule reconstructed from the prose.

use super::average::Level;
use super::curve::{Curve, Red};
use super::gred::DMAX;
use super::join::joined;
use super::moving::{self, GAP, Threshold};
use super::red::{self, RED};
use super::spacing::Zone;
use super::thresholds::{MAX_PROBABILITY, MIN_LEVEL, level};
use crate::error::Result;
use crate::{Algorithm, Beat, Bin, Bins, Config, Param, Register, Registers, SEED, Settings};

const READING: Param = Param::choice(
    "reading",
    "when no rule moves max and dmax, they `hold` their values or `reset` to the first ones",
    &["hold", "reset"],
);

const TRIPLE_MIN: Register = moving::floor("3 * min, saturating").threshold();
const CEILING: Register = moving::ceiling("buffer - gap - min + 2^-16, at least 0");
const RESETS: Register = Register::new(14, "resets", 1, "flag", "reading = reset");

const RESET: Bin = Bin::new(17, "thresholds reset with no rule");

pub const SDGRED: Algorithm = Algorithm {
    name: "sdgred",
    about: "stabilised dynamic gentle RED: max and dmax jump to hold the average near min",
    params: joined![red::PARAMS, [DMAX, READING]],
    registers: joined![
        red::REGISTERS,
        [GAP, MAX_PROBABILITY, TRIPLE_MIN, CEILING, RESETS, SEED]
    ],
    configure,
    model: || Box::<Red<Stabilised>>::default(),
    directed: || super::directed::beats::<Stabilised>(&SDGRED),
    bins: joined![moving::GENTLE_BINS, [RESET]],
    detail: moving::GENTLE_DETAIL,
    ..RED
};

fn configure(settings: &Settings, config: &mut Config) -> Result<()> {
    let (band, highest) = moving::configure_gentle(settings, config)?;
    // A default max is 3 times min before rounding, and must still let the thresholds fall after
    // it.
    let triple = if band.max.abs_diff(3 * band.min) <= 2 && band.min > 1 {
        band.max
    } else {
        3 * band.min
    };
    config.set(TRIPLE_MIN, triple.min(TRIPLE_MIN.max()));
    config.set(CEILING, (highest - band.min as i64 + 1).max(0) as u64);
    config.set_fixed(RESETS, &READING, 0);
    Ok(())
}

#[derive(Clone, Default)]
struct Stabilised {
    max: Threshold,
}

impl Stabilised {
    #[inline]
    fn arrive(&mut self, registers: &Registers, average: Level, bins: &mut Bins) {
        let min = level(registers, MIN_LEVEL);
        if average < min {
            return self.max.restore(registers);
        }
        let moved = if average - min < min {
            self.max.fall(registers, min.wrapping_add(min), bins)
        } else {
            average > level(registers, TRIPLE_MIN) && self.max.rise(registers, min, bins)
        };
        if bins.note(RESET, !moved && registers.is_set(RESETS)) {
            self.max.restore(registers);
        }
    }
}

impl Curve for Stabilised {
    #[inline]
    fn zone(
        &mut self,
        registers: &Registers,
        beat: &Beat,
        average: Level,
        bins: &mut Bins,
    ) -> Zone {
        if beat.has(Beat::ARRIVAL) {
            self.arrive(registers, average, bins);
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
