//! CoDel (RFC 8289), with Linux's marking and CE threshold.

use super::codel_clock::{self as clock, Clock, Intervals};
use super::codel_law::{self as law, DropSchedule, LEFT, WAITING};
use super::delay::{self, MICROS, TARGET_DELAY};
use crate::chance::ECN;
use crate::droptail::tail_drop;
use crate::error::Result;
use crate::{
    Algorithm, Aqm, Beat, Bin, Bins, Config, DROPTAIL, Decision, Fallback, MAX_LENGTH, Param,
    Probe, Register, Registers, Response, Settings, Unit,
};

pub const TARGET: Param = delay::target(5e-3);
pub const MTU: Param = Param {
    name: "mtu",
    about: "the delay counts as low when a departure leaves no more than this behind",
    unit: Unit::Bytes,
    range: (0.0, MAX_LENGTH as f64),
    default: Fallback::Derived("the longest packet, at least 1500", |settings| {
        f64::from(settings.longest_packet().max(1500))
    }),
};
pub const CE_THRESHOLD: Param = Param {
    name: "ce_threshold",
    about: "mark every ECN-capable packet that waited longer than this; 0 is off",
    unit: Unit::Time,
    range: (0.0, 10.0),
    default: Fallback::Fixed(0.0),
};
const FIRST_COUNT: Param = Param {
    name: "first_count",
    about: "the count at which a fresh drop state starts; more suits a fast link",
    unit: Unit::Count,
    range: (1.0, 65_535.0),
    default: Fallback::Fixed(1.0),
};

pub const MTU_BYTES: Register = Register::new(3, "mtu", 20, "bytes", "mtu");
pub const MARKING: Register = Register::new(4, "ecn", 1, "flag", "ecn");
pub const CE_DELAY: Register =
    Register::new(5, "ce_threshold", 24, "microseconds", "ce_threshold").threshold();

pub const UNDER_TARGET: Bin = Bin::new(11, "delay under target");
pub const ONE_MTU: Bin = Bin::new(12, "high delay with one MTU or less behind");

pub const CODEL: Algorithm = Algorithm {
    name: "codel",
    about: "Controlled Delay (RFC 8289): drops departures ever faster while the delay stays high",
    params: &[TARGET, clock::INTERVAL, MTU, ECN, CE_THRESHOLD, FIRST_COUNT],
    registers: &[
        TARGET_DELAY,
        clock::SCALE,
        clock::RATE,
        MTU_BYTES,
        MARKING,
        CE_DELAY,
        law::FIRST,
    ],
    configure,
    model: || Box::<Codel>::default(),
    on_departure: &[
        Decision::PASS,
        Decision::EARLY_MARK,
        Decision::EARLY_DROP,
        Decision::FORCED_MARK,
    ],
    bins: &[
        delay::SATURATED,
        clock::LONG_STEP,
        clock::LONG_IDLE,
        law::FRESH,
        law::RESUMED,
        law::FORGOTTEN,
        law::NOT_DUE,
        law::CATCHING_UP,
        law::FAR_BEHIND,
        law::ROUNDED,
        law::SATURATED,
        UNDER_TARGET,
        ONE_MTU,
        WAITING,
        LEFT,
    ],
    average: delay::PROBE,
    detail: Probe::packed(
        "latest signal's count and lateness",
        &[
            (Probe::whole("count"), 16),
            (Probe::whole("fold of the lateness"), 16),
        ],
    ),
    ..DROPTAIL
};

fn configure(settings: &Settings, config: &mut Config) -> Result<()> {
    configure_shared(settings, config, &ECN);
    config.set_fixed(law::FIRST, &FIRST_COUNT, 0);
    Ok(())
}

/// Sets up what FQ-CoDel has too. Only the default of `ecn` differs.
pub fn configure_shared(settings: &Settings, config: &mut Config, ecn: &Param) {
    delay::configure(config, &TARGET);
    clock::configure(settings, config);
    config.set_fixed(MTU_BYTES, &MTU, 0);
    config.set_fixed(MARKING, ecn, 0);
    config.set_scaled(CE_DELAY, &CE_THRESHOLD, MICROS);
    config.departures = true;
}

#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    #[default]
    Low,
    HighFor(Intervals),
    Dropping,
}

#[derive(Clone, Default)]
struct Codel {
    clock: Clock,
    state: State,
    schedule: DropSchedule,
    delay: u32,
}

impl Codel {
    /// The RFC's dequeue loop, one packet at a time: the queue asks again after a drop.
    #[inline]
    fn signals(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> bool {
        let time = self.clock.depart(registers, beat, bins);
        self.schedule.wait(time);
        if bins.note(UNDER_TARGET, self.delay < registers.get(TARGET_DELAY))
            || bins.note(ONE_MTU, beat.bytes <= registers.get(MTU_BYTES))
        {
            bins.note(LEFT, std::mem::take(&mut self.state) == State::Dropping);
            return false;
        }
        match self.state {
            State::Low => self.state = State::HighFor(Intervals::ZERO),
            State::HighFor(span) if bins.note(WAITING, span + time < 1) => {
                self.state = State::HighFor(span + time)
            }
            State::HighFor(_) => {
                self.state = State::Dropping;
                self.schedule.enter(registers, bins);
                return true;
            }
            State::Dropping => return self.schedule.repeat(bins),
        }
        false
    }
}

impl Aqm for Codel {
    fn step(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> Response {
        let mut departure = Decision::PASS;
        if beat.has(Beat::DEPARTURE) {
            self.delay = delay::sample(beat, bins);
            let (ecn, ce_threshold) = (beat.departure.ecn, registers.get(CE_DELAY));
            if self.signals(registers, beat, bins) {
                departure = Decision::early(registers.is_set(MARKING), ecn);
            } else if ecn.capable() && ce_threshold != 0 && self.delay > ce_threshold {
                departure = Decision::FORCED_MARK;
            }
        } else if beat.has(Beat::TICK) {
            self.clock.tick(beat);
        }
        Response {
            departure,
            average: self.delay,
            detail: self.schedule.detail,
            ..tail_drop(beat)
        }
    }

    fn snapshot(&self) -> Option<Box<dyn Aqm>> {
        Some(Box::new(self.clone()))
    }
}
