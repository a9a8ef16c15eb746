//! NEWQUE with its paper's equation 4 for the arrival rate, in `f64`. An exponential and a division
//! on every packet are what the core avoids, so this form has none.

use super::newque::{self, K, NEWQUE, OVERLOAD, Signals};
use crate::error::Result;
use crate::{Algorithm, Aqm, Beat, Bins, Config, Probe, Register, Registers, Response, Settings};

const TIME_CONSTANT: Register = Register::new(7, "k", 24, "microseconds", "k");
const REGISTERS: [Register; NEWQUE.registers.len() + 1] = {
    let mut all = [TIME_CONSTANT; NEWQUE.registers.len() + 1];
    all.split_at_mut(1).1.copy_from_slice(NEWQUE.registers);
    all
};

pub const NEWQUE_EXACT: Algorithm = Algorithm {
    name: "newque_exact",
    about: "NEWQUE with its paper's exponential average of the rate",
    registers: &REGISTERS,
    configure,
    model: || Box::<Exact>::default(),
    detail: Probe::UNUSED,
    ..NEWQUE
};

fn configure(settings: &Settings, config: &mut Config) -> Result<()> {
    newque::configure(settings, config)?;
    config.set_scaled(TIME_CONSTANT, &K, 1e6);
    config.tick = None;
    Ok(())
}

#[derive(Clone, Default)]
struct Exact {
    /// r*k, in bytes.
    volume: f64,
    arrived_at: u32,
    signals: Signals,
}

impl Aqm for Exact {
    fn step(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> Response {
        if beat.has(Beat::ARRIVAL) {
            // r = (1 - x)*length/T + x*r with x = exp(-T/k). At T = 0 the limit is r + length/k.
            let gap = beat.time.wrapping_sub(self.arrived_at);
            let span = f64::from(gap) / f64::from(registers.get(TIME_CONSTANT).max(1));
            let share = if gap == 0 {
                1.0
            } else {
                -(-span).exp_m1() / span
            };
            self.volume = share * f64::from(beat.arrival.length) + (-span).exp() * self.volume;
            self.arrived_at = beat.time;
        }
        let overloaded = self.volume * 256.0 >= registers.wide(OVERLOAD) as f64;
        Response {
            arrival: self.signals.step(registers, beat, overloaded, bins),
            average: (self.volume / 16.0) as u32,
            probability: self.signals.stepper.probe(),
            ..Response::default()
        }
    }

    fn written(&mut self, registers: &Registers, address: u8) {
        self.signals.chance.written(registers, address);
    }
}
