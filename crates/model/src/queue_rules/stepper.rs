//! A probability that moves in fixed steps, at most once in a hold time.

use fixed::types::U8F24;

use crate::{Bin, Bins, Config, Fallback, Idle, Param, Register, Registers, Unit};

pub const HOLD: Param = Param {
    name: "hold",
    about: "the probability stays put for this long after each step",
    unit: Unit::Time,
    range: (0.0, 1000.0),
    default: Fallback::Fixed(0.1),
};

/// The legal size of a step.
pub const STEP_RANGE: (f64, f64) = (1.0 / 16_777_216.0, 1.0);

pub const UP_STEP: Register = Register::new(0, "up", 25, "Q1.24", "up");
pub const DOWN_STEP: Register = Register::new(1, "down", 25, "Q1.24", "down");
pub const HOLD_TIME: Register = Register::new(2, "hold", 30, "microseconds", "hold");
pub const MARKING: Register = Register::new(3, "ecn", 1, "flag", "ecn");

pub const RAISED: Bin = Bin::new(0, "step up");
pub const LOWERED: Bin = Bin::new(1, "step down");
pub const HELD: Bin = Bin::new(2, "step refused in the hold time");
pub const AT_ONE: Bin = Bin::new(3, "probability clamped to 1");
pub const AT_ZERO: Bin = Bin::new(4, "probability clamped to 0");

pub fn configure(config: &mut Config, up: &Param, down: &Param, ecn: &Param) {
    config.set_fixed(UP_STEP, up, 24);
    config.set_fixed(DOWN_STEP, down, 24);
    config.set_scaled(HOLD_TIME, &HOLD, 1e6);
    config.set_fixed(MARKING, ecn, 0);
    config.idle = Idle::Once;
}

#[derive(Clone, Default)]
pub struct Stepper {
    probability: U8F24,
    stepped_at: u32,
    held_for: u32,
}

impl Stepper {
    /// Steps up or down, unless the last step's hold time still runs.
    pub fn step(&mut self, registers: &Registers, now: u32, up: bool, bins: &mut Bins) {
        if bins.note(HELD, now.wrapping_sub(self.stepped_at) <= self.held_for) {
            return;
        }
        (self.stepped_at, self.held_for) = (now, registers.get(HOLD_TIME));
        if bins.note(RAISED, up) {
            let raised = self.probability + U8F24::from_bits(registers.get(UP_STEP));
            bins.note(AT_ONE, raised > U8F24::ONE);
            self.probability = raised.min(U8F24::ONE);
        } else {
            let step = U8F24::from_bits(registers.get(DOWN_STEP));
            bins.note(LOWERED, self.probability > step);
            bins.note(AT_ZERO, self.probability < step);
            self.probability = self.probability.saturating_sub(step);
        }
    }

    /// Q1.16, rounded down.
    pub fn chance(&self) -> u32 {
        self.probability.to_bits() >> 8
    }

    /// Q1.31.
    pub fn probe(&self) -> u32 {
        self.probability.to_bits() << 7
    }
}
