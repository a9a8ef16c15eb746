//! BLUE (Feng, Kandlur, Saha and Shin, 2002): overflow raises the probability and an idle link
//! lowers it.

use super::stepper::{self, MARKING, STEP_RANGE, Stepper};
use crate::chance::{self, Chance, ECN};
use crate::{
    Algorithm, Aqm, Beat, Bins, DROPTAIL, Fallback, Param, Registers, Response, SEED, Unit,
};

const UP: Param = Param {
    name: "up",
    about: "what an overflow adds to the probability",
    unit: Unit::Number,
    range: STEP_RANGE,
    default: Fallback::Fixed(0.025),
};
const DOWN: Param = Param {
    name: "down",
    about: "what an idle link takes from it",
    default: Fallback::Fixed(0.0025),
    ..UP
};

pub const BLUE: Algorithm = Algorithm {
    name: "blue",
    about: "BLUE: overflow raises the probability and an idle link lowers it",
    params: &[UP, DOWN, stepper::HOLD, ECN],
    registers: &[
        stepper::UP_STEP,
        stepper::DOWN_STEP,
        stepper::HOLD_TIME,
        MARKING,
        SEED,
    ],
    configure: |_, config| {
        stepper::configure(config, &UP, &DOWN, &ECN);
        Ok(())
    },
    model: || Box::<Blue>::default(),
    on_arrival: chance::DECISIONS,
    bins: &[
        stepper::RAISED,
        stepper::LOWERED,
        stepper::HELD,
        stepper::AT_ONE,
        stepper::AT_ZERO,
    ],
    ..DROPTAIL
};

#[derive(Clone, Default)]
struct Blue {
    stepper: Stepper,
    chance: Chance,
}

impl Aqm for Blue {
    fn step(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> Response {
        let mut response = Response::default();
        if beat.has(Beat::IDLE) {
            self.stepper.step(registers, beat.time, false, bins);
        }
        if beat.has(Beat::ARRIVAL) {
            let full = beat.has(Beat::FULL);
            if full {
                self.stepper.step(registers, beat.time, true, bins);
            }
            response.arrival = self.chance.decide(
                self.stepper.chance(),
                registers.is_set(MARKING),
                beat.arrival.ecn,
                full,
            );
        }
        Response {
            probability: self.stepper.probe(),
            ..response
        }
    }

    fn written(&mut self, registers: &Registers, address: u8) {
        self.chance.written(registers, address);
    }

    fn snapshot(&self) -> Option<Box<dyn Aqm>> {
        Some(Box::new(self.clone()))
    }
}
