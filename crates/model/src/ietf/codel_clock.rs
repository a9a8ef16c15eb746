//! CoDel's time, counted in intervals, so that the control law needs no multiplier.

use fixed::types::{I43F21, U26F38};

use super::delay::MICROS;
use crate::units::SECOND;
use crate::{Beat, Bin, Bins, Config, Fallback, Param, Register, Registers, Settings, Unit};

pub type Intervals = I43F21;

pub const INTERVAL: Param = Param {
    name: "interval",
    about: "how long the delay must stay above target; about the longest round trip",
    unit: Unit::Time,
    range: (100e-6, 4.0),
    default: Fallback::Fixed(0.1),
};

pub const SCALE: Register = Register::new(
    1,
    "scale",
    4,
    "integer",
    "the most with interval * 2^scale <= 2^22 us",
);
pub const RATE: Register = Register::new(
    2,
    "rate",
    17,
    "integer",
    "2^38 / (interval * 2^scale), rounded up",
);

pub const LONG_STEP: Bin = Bin::new(1, "time between departures cut short");
pub const LONG_IDLE: Bin = Bin::new(2, "idle for half the range of the time");

const LONGEST_SPAN: u64 = (1 << 27) - 1;

pub fn configure(settings: &Settings, config: &mut Config) {
    let micros = (settings.get(&INTERVAL) * MICROS).round() as u64;
    let scale = ((1 << 22) / micros).ilog2();
    config.set(SCALE, scale);
    // Rounding up makes an interval end no later than it should.
    config.set(RATE, (1u64 << 38).div_ceil(micros << scale).min(RATE.max()));
    config.rounded(&INTERVAL, micros as f64 / MICROS);
    // CoDel has no periodic work. The tick only keeps a long idle from wrapping into a short one.
    config.tick = Some(10 * SECOND);
}

#[derive(Clone, Default)]
pub struct Clock {
    last_departure: u32,
    long_idle: bool,
    /// What earlier steps were rounded down by.
    remainder: U26F38,
}

impl Clock {
    pub fn tick(&mut self, beat: &Beat) {
        self.long_idle |= beat.time.wrapping_sub(self.last_departure) >= 1 << 31;
    }

    /// The time since the previous departure: under 64 intervals.
    #[inline]
    pub fn depart(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> Intervals {
        let elapsed = beat
            .time
            .wrapping_sub(std::mem::replace(&mut self.last_departure, beat.time));
        let mut span = u64::from(elapsed) << registers.get(SCALE);
        if bins.note(LONG_IDLE, std::mem::take(&mut self.long_idle))
            | bins.note(LONG_STEP, span > LONGEST_SPAN)
        {
            span = LONGEST_SPAN;
        }
        // step = elapsed / interval
        let exact = self.remainder + U26F38::from_bits(span * registers.wide(RATE));
        let step = Intervals::from_num(exact);
        self.remainder = exact - U26F38::from_num(step);
        step
    }
}
