//! Three-section RED (Feng, Huang, Xu and Chang, 2015): cubic ends on RED's ramp.

use super::average::Level;
use super::curve::{Curve, Red};
use super::join::joined;
use super::ramp::{CERTAINTY, Probability, scaled};
use super::red::{self, Linear, RED};
use super::spacing::Zone;
use super::thresholds::{self, LOWER_POSITION, MAX_PROBABILITY, probability};
use crate::{Algorithm, Beat, Bin, Bins, Registers, SEED};

const FIRST: Bin = Bin::new(12, "first third");
const SECOND: Bin = Bin::new(13, "second third");
const LAST: Bin = Bin::new(14, "last third");

pub const TRED: Algorithm = Algorithm {
    name: "tred",
    about: "three-section RED: cubic, straight, then cubic again",
    registers: joined![
        red::REGISTERS,
        [
            LOWER_POSITION.scale,
            LOWER_POSITION.slope,
            MAX_PROBABILITY,
            SEED
        ]
    ],
    configure: |settings, config| {
        let band = thresholds::configure(settings, config)?;
        LOWER_POSITION.configure(config, band.span(), CERTAINTY);
        config.set(MAX_PROBABILITY, band.max_p);
        Ok(())
    },
    model: || Box::<Red<ThreeSections>>::default(),
    directed: || super::directed::beats::<ThreeSections>(&TRED),
    bins: joined![red::BINS, [FIRST, SECOND, LAST]],
    ..RED
};

/// 9*x^3 as (3x)^2 * x, so that each factor is below 1. Both products round down.
fn cubic(x: Probability) -> Probability {
    (x * 3) * (x * 3) * x
}

#[derive(Clone, Default)]
struct ThreeSections;

impl Curve for ThreeSections {
    #[inline]
    fn zone(
        &mut self,
        registers: &Registers,
        beat: &Beat,
        average: Level,
        bins: &mut Bins,
    ) -> Zone {
        let zone = Linear.zone(registers, beat, average, bins);
        let Zone::Band(x) = zone else { return zone };
        let shape = if bins.note(FIRST, x * 3 < 1) {
            cubic(x)
        } else if bins.note(LAST, x * 3 >= 2) {
            Probability::ONE - cubic(Probability::ONE - x)
        } else {
            bins.note(SECOND, true);
            x
        };
        Zone::Band(scaled(probability(registers, MAX_PROBABILITY), shape))
    }
}
