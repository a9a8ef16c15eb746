//! Random Early Detection (Floyd and Jacobson, 1993).

use super::average::{self, Average, Level};
use super::joined;
use super::ramp::Probability;
use super::spacing::{self, Counting, Spacing, Zone};
use super::thresholds::{self, Band, LOWER, MAX_LEVEL, MIN_LEVEL, level};
use crate::error::Result;
use crate::{
    Algorithm, Aqm, Beat, Bin, Bins, Config, DROPTAIL, Param, Probe, Register, Registers, Response,
    SEED, Settings,
};

/// What every member of the family has.
pub const PARAMS: [Param; 7] = [
    thresholds::MIN,
    thresholds::MAX,
    thresholds::MAX_P,
    average::WEIGHT,
    spacing::ECN,
    average::RULES,
    average::MEAN_PACKET,
];
pub const REGISTERS: [Register; 6] = [
    average::SHIFT,
    average::IN_BYTES,
    average::NS2,
    spacing::MARKING,
    MIN_LEVEL,
    MAX_LEVEL,
];
pub const BINS: [Bin; 9] = [
    average::DECAYED,
    average::SATURATED,
    spacing::BELOW,
    spacing::ABOVE,
    spacing::CERTAIN,
    spacing::SPARED,
    thresholds::ON_LOWER,
    thresholds::AT_MIN,
    thresholds::AT_MAX,
];

pub const RED: Algorithm = Algorithm {
    name: "red",
    about: "Random Early Detection: probability rises with the average queue",
    params: &PARAMS,
    registers: joined![REGISTERS, [LOWER.scale, LOWER.slope, SEED]],
    configure: |settings, config| configure(settings, config).map(drop),
    model: || Box::<Red<Linear>>::default(),
    directed: || super::directed::beats::<Linear>(&RED),
    on_arrival: spacing::DECISIONS,
    bins: &BINS,
    average: Probe::AVERAGE,
    detail: Probe::whole("count"),
    ..DROPTAIL
};

pub fn configure(settings: &Settings, config: &mut Config) -> Result<Band> {
    let band = thresholds::configure(settings, config)?;
    LOWER.configure(config, band.span(), band.max_p);
    Ok(band)
}

/// What sets one member of the family apart.
pub trait Curve: Clone + Default + Send {
    /// Whether an arrival at an empty queue is a sample under any rules.
    const SAMPLES_EMPTY: bool = false;
    const COUNTING: Counting = Counting::RED;

    /// Places the average, already updated for this beat.
    fn zone(&mut self, registers: &Registers, beat: &Beat, average: Level, bins: &mut Bins)
    -> Zone;

    /// The high half of the detail probe.
    fn state(&self) -> u16 {
        0
    }

    /// Follows a register write.
    fn written(&mut self, _registers: &Registers, _address: u8) {}
}

/// RED's average and spacing around any curve.
#[derive(Clone, Default)]
pub struct Red<C> {
    average: Average,
    curve: C,
    spacing: Spacing,
}

impl<C: Curve> Aqm for Red<C> {
    fn step(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> Response {
        let average = self.average.step(registers, beat, C::SAMPLES_EMPTY, bins);
        let zone = self.curve.zone(registers, beat, average, bins);
        Response {
            arrival: self.spacing.step(registers, beat, zone, C::COUNTING, bins),
            average: average.to_bits(),
            probability: zone.probe(),
            detail: u32::from(self.curve.state()) << 16 | u32::from(self.spacing.count),
            ..Response::default()
        }
    }

    fn written(&mut self, registers: &Registers, address: u8) {
        self.spacing.random.written(registers, address);
        self.curve.written(registers, address);
    }
}

#[derive(Clone, Default)]
pub struct Linear;

impl Curve for Linear {
    #[inline]
    fn zone(&mut self, registers: &Registers, _: &Beat, average: Level, bins: &mut Bins) -> Zone {
        // p = max_p * (avg - min)/(max - min)
        thresholds::place(
            registers,
            average,
            level(registers, MAX_LEVEL),
            bins,
            |offset| LOWER.height(registers, offset).min(Probability::ONE),
        )
    }
}
