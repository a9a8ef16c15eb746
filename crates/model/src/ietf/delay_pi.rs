//! The PI controller of the queueing delay that PIE and DualPI2 share.

use fixed::types::{I33F31, I88F40, U1F31};

use super::delay::{self, MICROS, TARGET_DELAY};
use crate::units::SECOND;
use crate::{Beat, Bin, Bins, Config, Fallback, Param, Register, Registers, Settings, Unit};

pub type Probability = U1F31;
pub type Step = I33F31;

pub const UPDATE_CLOCKS: u16 = 62;

pub const ALPHA_GAIN: Register = Register::new(1, "alpha", 32, "2^-40 per microsecond", "alpha");
pub const BETA_GAIN: Register = Register::new(2, "beta", 32, "2^-40 per microsecond", "beta");

pub const AT_ZERO: Bin = Bin::new(1, "probability clamped at 0");
pub const AT_ONE: Bin = Bin::new(2, "probability clamped at 1");
pub const IN_RANGE: Bin = Bin::new(3, "probability between 0 and 1");

/// The parameters of one algorithm's controller.
pub struct Tuning {
    pub target: Param,
    pub sample_rate: Param,
    pub alpha: Param,
    pub beta: Param,
}

impl Tuning {
    /// With these defaults: the seconds between updates, and the gains in Hz.
    pub const fn new(period: f64, alpha: f64, beta: f64) -> Self {
        const fn gain(name: &'static str, about: &'static str, default: f64) -> Param {
            Param {
                name,
                about,
                unit: Unit::Number,
                range: (0.0, 3900.0),
                default: Fallback::Fixed(default),
            }
        }
        Self {
            target: delay::target(15e-3),
            sample_rate: Param {
                name: "sample_rate",
                about: "how often the probability is updated: 1/T_UPDATE",
                unit: Unit::Frequency,
                range: (0.1, 1e5),
                default: Fallback::Fixed(1.0 / period),
            },
            alpha: gain(
                "alpha",
                "an update's step for each second of delay above target",
                alpha,
            ),
            beta: gain(
                "beta",
                "an update's step for each second that the delay has grown",
                beta,
            ),
        }
    }

    pub fn configure(&self, settings: &Settings, config: &mut Config) {
        let scale = (1u64 << 40) as f64 / MICROS;
        delay::configure(config, &self.target);
        config.set_scaled(ALPHA_GAIN, &self.alpha, scale);
        config.set_scaled(BETA_GAIN, &self.beta, scale);
        config.tick = Some((SECOND as f64 / settings.get(&self.sample_rate)).round() as u64);
    }
}

#[derive(Clone, Copy, Default)]
pub struct Controller {
    pub probability: Probability,
    /// The latest sample.
    pub delay: u32,
}

impl Controller {
    /// Takes a sample, and returns `alpha*(delay - target) + beta*(delay - previous)`, rounded
    /// down.
    pub fn sample(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> Step {
        let previous = std::mem::replace(&mut self.delay, delay::sample(beat, bins));
        let term = |gain, level| {
            I88F40::from_bits(registers.get(gain).into())
                * (i128::from(self.delay) - i128::from(level))
        };
        Step::from_num(term(ALPHA_GAIN, registers.get(TARGET_DELAY)) + term(BETA_GAIN, previous))
    }

    pub fn apply(&mut self, step: Step, bins: &mut Bins) {
        let sum = Step::from_num(self.probability) + step;
        bins.note(AT_ZERO, sum < 0);
        bins.note(AT_ONE, sum > 1);
        bins.note(IN_RANGE, sum > 0 && sum < 1);
        self.probability = Probability::from_num(sum.clamp(Step::ZERO, Step::ONE));
    }
}
