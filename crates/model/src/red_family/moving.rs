//! Thresholds that move on each arrival, and the curves whose spans they change.

use super::average::Level;
use super::gred::{self, AT_DMAX, ON_UPPER};
use super::join::joined;
use super::ramp::{Probability, beyond, scaled};
use super::red;
use super::spacing::{COUNT, Zone};
use super::thresholds::{
    self, Band, MAX_LEVEL, MAX_PROBABILITY, MIN_LEVEL, TOP_LEVEL, level, probability,
};
use crate::error::Result;
use crate::{Bin, Bins, Config, Probe, Register, Registers, Settings};

pub const GAP: Register = Register::new(8, "gap", 32, "Q16.16", "dmax - max");

/// The threshold falls only from this level or above.
pub const fn floor(about: &'static str) -> Register {
    Register::new(12, "floor", 32, "Q16.16", about)
}

/// The threshold rises only from below this level.
pub const fn ceiling(about: &'static str) -> Register {
    Register::new(13, "ceiling", 32, "Q16.16", about)
}

const FELL: Bin = Bin::new(12, "threshold fell");
const ROSE: Bin = Bin::new(13, "threshold rose");
const AT_FLOOR: Bin = Bin::new(14, "threshold at its floor");
const AT_CEILING: Bin = Bin::new(15, "threshold at its ceiling");
const NO_BAND: Bin = Bin::new(16, "max at or below min");

pub const STEPS: [Bin; 4] = [FELL, ROSE, AT_FLOOR, AT_CEILING];
pub const GENTLE_BINS: [Bin; 16] = *joined![red::BINS, STEPS, [ON_UPPER, AT_DMAX, NO_BAND]];
pub const GENTLE_DETAIL: Probe =
    Probe::packed("count and max", &[COUNT, (Probe::whole("max"), 16)]);

/// Sets up the gentle curve. Also returns the `max` at which `dmax` is the buffer's size, which may
/// be negative.
pub fn configure_gentle(settings: &Settings, config: &mut Config) -> Result<(Band, i64)> {
    let band = thresholds::configure(settings, config)?;
    let gap = gred::gap(settings, config, band)?;
    config.set(GAP, gap);
    config.set(MAX_PROBABILITY, band.max_p);
    let buffer = ((settings.buffer_level() * 65_536.0).round() as u64).min(TOP_LEVEL);
    Ok((band, buffer as i64 - gap as i64))
}

/// offset/span, rounded down. The offset is the lesser, so the span is not zero.
#[inline]
pub fn position(offset: Level, span: Level) -> Probability {
    offset / span
}

/// A threshold that starts at `max`. Legal settings keep it in range; under others it wraps.
#[derive(Clone, Default)]
pub struct Threshold(pub Level);

impl Threshold {
    /// Falls by `step` if the floor allows, and tells whether it did.
    #[inline]
    pub fn fall(&mut self, registers: &Registers, step: Level, bins: &mut Bins) -> bool {
        let free = !bins.note(AT_FLOOR, self.0 < level(registers, floor("")));
        if bins.note(FELL, free) {
            self.0 = self.0.wrapping_sub(step);
        }
        free
    }

    /// Rises by `step` if the ceiling allows, and tells whether it did.
    #[inline]
    pub fn rise(&mut self, registers: &Registers, step: Level, bins: &mut Bins) -> bool {
        let free = !bins.note(AT_CEILING, self.0 >= level(registers, ceiling("")));
        if bins.note(ROSE, free) {
            self.0 = self.0.wrapping_add(step);
        }
        free
    }

    /// Goes back to `max`.
    #[inline]
    pub fn restore(&mut self, registers: &Registers) {
        self.0 = level(registers, MAX_LEVEL);
    }

    pub fn written(&mut self, registers: &Registers, address: u8) {
        if address == MAX_LEVEL.address {
            self.restore(registers);
        }
    }

    /// Gentle RED's curve with this threshold as `max`, and `dmax` a fixed gap above it.
    #[inline]
    pub fn gentle(&self, registers: &Registers, average: Level, bins: &mut Bins) -> Zone {
        let (min, max, gap) = (level(registers, MIN_LEVEL), self.0, level(registers, GAP));
        let max_p = probability(registers, MAX_PROBABILITY);
        match thresholds::place(registers, average, max, bins, |offset| {
            scaled(max_p, position(offset, max - min))
        }) {
            Zone::Above if bins.note(ON_UPPER, average - max < gap) => {
                bins.note(NO_BAND, max <= min);
                Zone::Band(beyond(max_p, position(average - max, gap)))
            }
            zone => {
                bins.note(AT_DMAX, gap > 0 && max.checked_add(gap) == Some(average));
                zone
            }
        }
    }
}
