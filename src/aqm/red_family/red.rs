//! Random Early Detection (Floyd and Jacobson, 1993).

use super::average::{self, Average, Level};
use super::ramp::Probability;
use super::spacing::{self, Spacing, Zone};
use super::thresholds::{self, LOWER, MAX_LEVEL, MIN_LEVEL, level};
use crate::aqm::{Algorithm, Aqm, Beat, Bins, DROPTAIL, Probe, Registers, Response, SEED};

pub const RED: Algorithm = Algorithm {
    name: "red",
    about: "Random Early Detection: probability rises with the average queue",
    params: &[
        thresholds::MIN,
        thresholds::MAX,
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
        SEED,
    ],
    configure: |settings, config| thresholds::configure(settings, config).map(drop),
    model: || Box::<Red<Linear>>::default(),
    on_arrival: spacing::DECISIONS,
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
    ],
    average: Probe::AVERAGE,
    detail: Probe::whole("count"),
    ..DROPTAIL
};

/// What sets one member of the family apart.
pub trait Curve: Default + Send {
    /// Places the average, already updated for this beat.
    fn zone(&mut self, registers: &Registers, beat: &Beat, average: Level, bins: &mut Bins) -> Zone;
}

/// RED's average and spacing around any curve.
#[derive(Default)]
pub struct Red<C> {
    average: Average,
    curve: C,
    spacing: Spacing,
}

impl<C: Curve> Aqm for Red<C> {
    fn step(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> Response {
        let average = self.average.step(registers, beat, bins);
        let zone = self.curve.zone(registers, beat, average, bins);
        Response {
            arrival: self.spacing.step(registers, beat, zone, bins),
            average: average.to_bits(),
            probability: zone.probe(),
            detail: u32::from(self.spacing.count),
            ..Response::default()
        }
    }

    fn written(&mut self, registers: &Registers, address: u8) {
        self.spacing.random.written(registers, address);
    }
}

#[derive(Default)]
pub struct Linear;

impl Curve for Linear {
    #[inline]
    fn zone(&mut self, registers: &Registers, _: &Beat, average: Level, bins: &mut Bins) -> Zone {
        let (min, max) = (level(registers, MIN_LEVEL), level(registers, MAX_LEVEL));
        if average < min {
            Zone::Below
        } else if average >= max {
            bins.note(thresholds::AT_MAX, average == max && max > 0);
            Zone::Above
        } else {
            bins.note(thresholds::ON_LOWER, true);
            bins.note(thresholds::AT_MIN, average == min && min > 0);
            // p = max_p * (avg - min)/(max - min)
            Zone::Band(LOWER.height(registers, average - min).min(Probability::ONE))
        }
    }
}
