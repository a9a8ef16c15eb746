//! Modified RED (Feng, Agarwal, Jayaraman and Siew, 2004): no forced drop once the backlog has
//! drained.

use super::average::{self, Level};
use super::curve::{Curve, Red};
use super::gred::{self, DMAX_LEVEL, Gentle, UPPER};
use super::join::joined;
use super::ramp::{CERTAINTY, Probability};
use super::red::{self, RED};
use super::spacing::Zone;
use super::thresholds::{LOWER, MAX_LEVEL, MAX_PROBABILITY, level};
use crate::error::Result;
use crate::{Algorithm, Beat, Bin, Bins, Config, Register, Registers, SEED, Settings};

const END: Register = Register {
    name: "end",
    about: "where the ramp reaches 1, or the highest level",
    ..DMAX_LEVEL
};
const END_SCALE: Register = Register {
    about: "leading zeros of end - max, at most 31",
    ..UPPER.scale
};
const END_SLOPE: Register = Register {
    about: "max_p / ((max - min) * 2^(upper_scale - 16))",
    ..UPPER.slope
};

const CONTINUED: Bin = Bin::new(12, "ramp continued past max");
const ENDED: Bin = Bin::new(13, "continued ramp reached 1");

pub const MRED: Algorithm = Algorithm {
    name: "mred",
    about: "modified RED: a forced drop needs the backlog at max too",
    registers: joined![
        red::REGISTERS,
        [
            LOWER.scale,
            LOWER.slope,
            END,
            MAX_PROBABILITY,
            END_SCALE,
            END_SLOPE,
            SEED
        ]
    ],
    configure,
    model: || Box::<Red<Modified>>::default(),
    directed: || super::directed::beats::<Modified>(&MRED),
    bins: joined![red::BINS, [CONTINUED, ENDED]],
    ..RED
};

/// Gentle RED's upper ramp, given the slope of the lower one, continues it with no loss of
/// precision.
fn configure(settings: &Settings, config: &mut Config) -> Result<()> {
    let band = red::configure(settings, config)?;
    let gap = (band.span() * (CERTAINTY - band.max_p))
        .div_ceil(band.max_p)
        .min(END.max() - band.max);
    let rise = (gap * band.max_p + band.span() / 2)
        .checked_div(band.span())
        .unwrap_or(0);
    gred::configure_upper(config, band, gap, rise);
    Ok(())
}

#[derive(Clone, Default)]
struct Modified;

impl Curve for Modified {
    #[inline]
    fn zone(
        &mut self,
        registers: &Registers,
        beat: &Beat,
        average: Level,
        bins: &mut Bins,
    ) -> Zone {
        let max = level(registers, MAX_LEVEL);
        match Gentle.zone(registers, beat, average, bins) {
            Zone::Below => Zone::Below,
            _ if average >= max && average::sample(registers, beat) >= max => Zone::Above,
            Zone::Above => {
                bins.note(ENDED, true);
                Zone::Band(Probability::ONE)
            }
            band => {
                bins.note(CONTINUED, average >= max);
                band
            }
        }
    }
}
