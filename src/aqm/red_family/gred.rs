//! Gentle RED (Floyd, 2000): a second ramp from `max_p` to 1 in place of RED's step.

use super::average::{self, Level};
use super::ramp::{Probability, Ramp};
use super::red::{Curve, Linear, RED, Red};
use super::spacing::{self, Zone};
use super::thresholds::{self, LOWER, MAX, MAX_LEVEL, MIN_LEVEL, level};
use crate::Result;
use crate::aqm::{Algorithm, Beat, Bin, Bins, Config, Fallback, Param, Register, Registers, SEED, Settings, Unit};

pub const DMAX: Param = Param {
    name: "dmax",
    about: "the average at which the probability reaches 1",
    unit: Unit::Level,
    range: (0.0, 65_535.0),
    default: Fallback::Derived("twice max", |settings| 2.0 * settings.get(&MAX)),
};

const DMAX_LEVEL: Register = Register::new(8, "dmax", 32, "Q16.16", "dmax").threshold();
const KNEE: Register = Register::new(9, "max_p", 17, "Q1.16", "max_p");
const UPPER: Ramp = Ramp {
    scale: Register::new(10, "upper_scale", 5, "integer", "leading zeros of dmax - max, at most 31"),
    slope: Register::new(11, "upper_slope", 17, "Q2.15", "(1 - max_p) / ((dmax - max) * 2^(upper_scale - 16))"),
};

const ON_UPPER: Bin = Bin::new(9, "between max and dmax");
const AT_DMAX: Bin = Bin::new(10, "average equal to dmax");

pub const GRED: Algorithm = Algorithm {
    name: "gred",
    about: "gentle RED: a second ramp from max_p up to 1",
    params: &[
        thresholds::MIN,
        MAX,
        DMAX,
        thresholds::MAX_P,
        average::WEIGHT,
        spacing::ECN,
        average::RULES,
        average::MEAN_PACKET,
    ],
    registers: &[
        average::SHIFT,
        average::IN_BYTES,
        average::NS2,
        spacing::MARKING,
        MIN_LEVEL,
        MAX_LEVEL,
        LOWER.scale,
        LOWER.slope,
        DMAX_LEVEL,
        KNEE,
        UPPER.scale,
        UPPER.slope,
        SEED,
    ],
    configure,
    model: || Box::<Red<Gentle>>::default(),
    bins: &[
        average::DECAYED,
        average::SATURATED,
        spacing::BELOW,
        spacing::ABOVE,
        spacing::CERTAIN,
        spacing::SPARED,
        thresholds::ON_LOWER,
        thresholds::AT_MIN,
        thresholds::AT_MAX,
        ON_UPPER,
        AT_DMAX,
    ],
    ..RED
};

fn configure(settings: &Settings, config: &mut Config) -> Result<()> {
    let knee = thresholds::configure(settings, config)?;
    thresholds::in_order(settings, &MAX, &DMAX)?;
    let dmax = config.set_fixed(DMAX_LEVEL, &DMAX, 16);
    config.set(KNEE, knee.probability);
    UPPER.configure(config, dmax - knee.level, (1 << 16) - knee.probability);
    Ok(())
}

#[derive(Default)]
struct Gentle;

impl Curve for Gentle {
    #[inline]
    fn zone(&mut self, registers: &Registers, beat: &Beat, average: Level, bins: &mut Bins) -> Zone {
        let dmax = level(registers, DMAX_LEVEL);
        match Linear.zone(registers, beat, average, bins) {
            Zone::Above if bins.note(ON_UPPER, average < dmax) => {
                // p = max_p + (1 - max_p) * (avg - max)/(dmax - max)
                let height = UPPER.height(registers, average - level(registers, MAX_LEVEL));
                Zone::Band((Probability::from_bits(registers.get(KNEE)) + height).min(Probability::ONE))
            }
            zone => {
                bins.note(AT_DMAX, average == dmax && dmax > 0);
                zone
            }
        }
    }
}
