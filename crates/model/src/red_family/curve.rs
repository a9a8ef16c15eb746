//! The model of every member of the family, around its own curve.

use super::average::{Average, Level};
use super::spacing::{Counting, Spacing, Zone};
use crate::{Aqm, Beat, Bins, Registers, Response};

/// What sets one member of the family apart.
pub trait Curve: Clone + Default + Send + 'static {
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

    /// What it adds to [`Aqm::inspect`].
    fn inspect(&self) -> Option<(&'static str, f64)> {
        None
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

    fn inspect(&self, registers: &Registers, backlog: &Beat) -> Vec<(&'static str, f64)> {
        let trend = ("davg", self.average.trend(registers, backlog));
        [trend].into_iter().chain(self.curve.inspect()).collect()
    }

    fn snapshot(&self) -> Option<Box<dyn Aqm>> {
        Some(Box::new(self.clone()))
    }
}
