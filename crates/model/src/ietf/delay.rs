//! The queueing delay as these cores hold it, and its set point.

use crate::{Beat, Bin, Bins, Config, Fallback, Param, Probe, Register, Target, Unit};

/// Microseconds in a second.
pub const MICROS: f64 = 1e6;
pub const PROBE: Probe = Probe {
    scale: 1e3 / MICROS,
    unit: "ms",
    ..Probe::whole("delay")
};
pub const TARGET_DELAY: Register =
    Register::new(0, "target", 24, "microseconds", "target").threshold();
pub const SATURATED: Bin = Bin::new(0, "delay past 24 bits");

pub const fn target(seconds: f64) -> Param {
    Param {
        name: "target",
        about: "the queueing delay to steer to",
        unit: Unit::Time,
        range: (1e-6, 10.0),
        default: Fallback::Fixed(seconds),
    }
}

pub fn configure(config: &mut Config, target: &Param) {
    let micros = config.set_scaled(TARGET_DELAY, target, MICROS);
    config.target = Some(Target::Seconds(micros as f64 / MICROS));
}

/// The beat's sojourn. A longer one than 24 bits hold counts as 16.8 seconds.
#[inline]
pub fn sample(beat: &Beat, bins: &mut Bins) -> u32 {
    let most = TARGET_DELAY.max() as u32;
    if bins.note(SATURATED, beat.sojourn > most) {
        most
    } else {
        beat.sojourn
    }
}
