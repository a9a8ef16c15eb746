//! NEWQUE: the probability follows the arrival rate, and signals fall on the front of the queue.

use fixed::types::U56F8;

use super::stepper::{self, MARKING, STEP_RANGE, Stepper};
use crate::chance::{Chance, ECN};
use crate::error::{Error, Result};
use crate::units;
use crate::{
    Algorithm, Aqm, Beat, Bin, Bins, Buffer, Config, DROPTAIL, Decision, Fallback, MAX_PACKETS,
    Param, Probe, Register, Registers, Response, SEED, Settings, Unit,
};

/// The estimate loses 1/256 of itself this many times in `k`.
const TICKS_IN_K: f64 = 256.0;

const STEPS: Param = Param::choice(
    "steps",
    "the defaults of up and down: the paper's values swapped, or as printed",
    &["swapped", "printed"],
);
const UP: Param = Param {
    name: "up",
    about: "what overload adds to the probability",
    unit: Unit::Number,
    range: STEP_RANGE,
    default: Fallback::Derived("0.02, or 0.0001 as printed", |settings| {
        [0.02, 0.0001][settings.get(&STEPS) as usize]
    }),
};
const DOWN: Param = Param {
    name: "down",
    about: "what spare capacity takes from it",
    default: Fallback::Derived("0.0001, or 0.02 as printed", |settings| {
        [0.0001, 0.02][settings.get(&STEPS) as usize]
    }),
    ..UP
};
pub const K: Param = Param {
    name: "k",
    about: "the time constant of the rate estimate",
    unit: Unit::Time,
    range: (0.00256, 10.0),
    default: Fallback::Fixed(0.1),
};
const CAPACITY: Param = Param {
    name: "capacity",
    about: "the arrival rate that counts as overload",
    unit: Unit::Rate,
    range: (1e3, 4e11),
    default: Fallback::Derived("the link's rate", |settings| settings.link.rate),
};
/// With `always`, the slow step down keeps signalling senders that have long since backed off.
const WHEN: Param = Param {
    default: Fallback::Fixed(1.0),
    ..Param::choice(
        "signal",
        "when packets can be signalled: the paper gives both",
        &["always", "overloaded"],
    )
};
const MARKS: Param = Param {
    default: Fallback::Fixed(1.0),
    ..ECN
};

pub const OVERLOAD: Register = Register::new(4, "overload", 43, "Q35.8 bytes", "capacity * k");
const LAST_PLACE: Register =
    Register::new(5, "last_place", 16, "packets", "the buffer's size less 1");
const ONLY_OVERLOADED: Register =
    Register::new(6, "only_overloaded", 1, "flag", "signal = overloaded");

const OVERLOADED: Bin = Bin::new(5, "rate at or above capacity");
const CROWDED: Bin = Bin::new(6, "last place taken below capacity");
const SPARED: Bin = Bin::new(7, "spared below capacity");

pub const NEWQUE: Algorithm = Algorithm {
    name: "newque",
    about: "NEWQUE: follows the arrival rate; marks and drops at the front",
    params: &[STEPS, UP, DOWN, stepper::HOLD, K, CAPACITY, WHEN, MARKS],
    registers: &[
        stepper::UP_STEP,
        stepper::DOWN_STEP,
        stepper::HOLD_TIME,
        MARKING,
        OVERLOAD,
        LAST_PLACE,
        ONLY_OVERLOADED,
        SEED,
    ],
    configure,
    model: || Box::<Newque>::default(),
    on_arrival: &[
        Decision::PASS,
        Decision::EARLY_MARK.at_head(),
        Decision::EARLY_DROP.at_head(),
        Decision::OVERFLOW.at_head(),
    ],
    bins: &[
        stepper::RAISED,
        stepper::LOWERED,
        stepper::HELD,
        stepper::AT_ONE,
        stepper::AT_ZERO,
        OVERLOADED,
        CROWDED,
        SPARED,
    ],
    average: Probe::fixed("rate times k", 6, "KiB"),
    detail: Probe::whole("low bits of rate times k"),
    ..DROPTAIL
};

pub fn configure(settings: &Settings, config: &mut Config) -> Result<()> {
    stepper::configure(config, &UP, &DOWN, &MARKS);
    let overload = (settings.get(&CAPACITY) / 8.0 * settings.get(&K) * 256.0).round() as u64;
    if overload > OVERLOAD.max() {
        return Err(Error::input("k: capacity times k may be at most 32 GiB"));
    }
    config.set(OVERLOAD, overload);
    let places = match settings.link.buffer {
        Buffer::Packets(packets) => packets,
        Buffer::Bytes(_) => MAX_PACKETS,
    };
    config.set(LAST_PLACE, places.saturating_sub(1));
    config.set_fixed(ONLY_OVERLOADED, &WHEN, 0);
    config.tick = Some(units::to_picos(settings.get(&K) / TICKS_IN_K));
    Ok(())
}

#[derive(Clone, Default)]
struct Newque {
    /// v = r*k, in bytes. An arrival adds its length, so the estimate needs no division.
    volume: U56F8,
    signals: Signals,
}

/// All of NEWQUE but its estimate of the rate.
#[derive(Clone, Default)]
pub struct Signals {
    pub stepper: Stepper,
    pub chance: Chance,
}

impl Signals {
    /// Steps the probability, and decides on the beat's arrival if it has one.
    #[inline]
    pub fn step(
        &mut self,
        registers: &Registers,
        beat: &Beat,
        overloaded: bool,
        bins: &mut Bins,
    ) -> Decision {
        if beat.has(Beat::IDLE) {
            self.stepper.step(registers, beat.time, false, bins);
        }
        if !beat.has(Beat::ARRIVAL) {
            return Decision::PASS;
        }
        let full = beat.has(Beat::FULL);
        bins.note(OVERLOADED, overloaded);
        let crowded = bins.note(
            CROWDED,
            !overloaded && u32::from(beat.packets) >= registers.get(LAST_PLACE),
        );
        self.stepper
            .step(registers, beat.time, overloaded || crowded || full, bins);
        let spared = bins.note(SPARED, registers.is_set(ONLY_OVERLOADED) && !overloaded);
        let chance = if spared { 0 } else { self.stepper.chance() };
        let marking = registers.is_set(MARKING);
        match self.chance.decide(chance, marking, beat.arrival.ecn, full) {
            Decision::PASS => Decision::PASS,
            signal => signal.at_head(),
        }
    }
}

impl Aqm for Newque {
    fn step(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> Response {
        // Past every possible threshold the estimate stops growing, so it stays within 44 bits.
        let has_room = self.volume.to_bits() <= OVERLOAD.max();
        if beat.has(Beat::TICK) {
            // v *= exp(-1/256), taken as 1 - 1/256
            self.volume -= self.volume >> 8;
        }
        if beat.has(Beat::ARRIVAL) && has_room {
            self.volume += U56F8::from_num(beat.arrival.length);
        }
        let overloaded = self.volume >= U56F8::from_bits(registers.wide(OVERLOAD));
        Response {
            arrival: self.signals.step(registers, beat, overloaded, bins),
            average: (self.volume.to_bits() >> 12) as u32,
            probability: self.signals.stepper.probe(),
            detail: self.volume.to_bits() as u32,
            ..Response::default()
        }
    }

    fn written(&mut self, registers: &Registers, address: u8) {
        self.signals.chance.written(registers, address);
    }

    fn snapshot(&self) -> Option<Box<dyn Aqm>> {
        Some(Box::new(self.clone()))
    }
}
