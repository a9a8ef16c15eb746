//! SDGRED in the reading nearest its paper's prose. It has no core.
//!
//! It differs from `sdgred` in three places: the rising rule tests the average, the thresholds go
//! back when no rule applies, and the count is 1 on the upper ramp. The paper gives that count to
//! its rivals too, so this form can also move its thresholds as they do.

use super::average::{Average, Level};
use super::gred::DMAX;
use super::join::joined;
use super::moving::{self, GAP, position};
use super::ramp::{beyond, scaled};
use super::red::{self, RED};
use super::spacing::{Counting, Spacing, Zone};
use super::thresholds::{
    self, MAX_LEVEL, MAX_PROBABILITY, MIN_LEVEL, TOP_LEVEL, level, probability,
};
use crate::error::Result;
use crate::{
    Algorithm, Aqm, Beat, Bins, Config, Param, Register, Registers, Response, SEED, Settings,
};

const THRESHOLDS: Param = Param::choice(
    "thresholds",
    "whose rule moves max and dmax",
    &["sdgred", "dgred", "gred"],
);
const OTHERWISE: Param = Param::choice(
    "otherwise",
    "when no rule of SDGRED's applies, max and dmax `reset`, move as in `dgred`, or `hold`",
    &["reset", "dgred", "hold"],
);
const COUNT: Param = Param::choice(
    "upper_count",
    "on the upper ramp the count is `one`, or keeps `running` as on the lower",
    &["one", "running"],
);

const BUFFER: Register = Register::new(12, "buffer", 32, "Q16.16", "the buffer's size");
const RULE: Register = Register::new(13, "thresholds", 2, "integer", "thresholds");
const FALLBACK: Register = Register::new(14, "otherwise", 2, "integer", "otherwise");
const RUNNING: Register = Register::new(15, "running", 1, "flag", "upper_count = running");

pub const SDGRED_PROSE: Algorithm = Algorithm {
    name: "sdgred_prose",
    about: "SDGRED in the reading nearest its paper's prose",
    params: joined![red::PARAMS, [DMAX, THRESHOLDS, OTHERWISE, COUNT]],
    registers: joined![
        red::REGISTERS,
        [GAP, MAX_PROBABILITY, BUFFER, RULE, FALLBACK, RUNNING, SEED]
    ],
    configure,
    model: || Box::<Prose>::default(),
    directed: Vec::new,
    ..RED
};

fn configure(settings: &Settings, config: &mut Config) -> Result<()> {
    moving::configure_gentle(settings, config)?;
    let buffer = (settings.buffer_level() * 65_536.0).round() as u64;
    config.set(BUFFER, buffer.min(TOP_LEVEL));
    config.set_fixed(RULE, &THRESHOLDS, 0);
    config.set_fixed(FALLBACK, &OTHERWISE, 0);
    config.set_fixed(RUNNING, &COUNT, 0);
    Ok(())
}

#[derive(Clone, Copy)]
struct Pair {
    max: Level,
    dmax: Level,
}

impl Pair {
    fn first(registers: &Registers) -> Self {
        let max = level(registers, MAX_LEVEL);
        let dmax = max.saturating_add(level(registers, GAP));
        Self { max, dmax }
    }

    fn map(self, change: impl Fn(Level) -> Level) -> Self {
        Self {
            max: change(self.max),
            dmax: change(self.dmax),
        }
    }

    /// The rule of `dgred`, with its default target and floor.
    fn as_dgred(self, registers: &Registers, average: Level) -> Self {
        let min = level(registers, MIN_LEVEL);
        let target = min.mean(level(registers, MAX_LEVEL));
        if average > target && self.max > min.saturating_mul_int(2) {
            self.map(|it| it.saturating_sub(Level::ONE))
        } else if average < target && self.dmax < level(registers, BUFFER) {
            self.map(|it| it.saturating_add(Level::ONE))
        } else {
            self
        }
    }

    fn as_sdgred(self, registers: &Registers, average: Level) -> Self {
        let (min, buffer) = (level(registers, MIN_LEVEL), level(registers, BUFFER));
        let [twice, thrice] = [2, 3].map(|times| min.saturating_mul_int(times));
        let first = Self::first(registers);
        if average < min {
            first
        } else if average < twice && self.max >= thrice {
            self.map(|it| it - twice)
        } else if average > thrice && average <= buffer.saturating_sub(min) {
            // The test is not on the thresholds, so a rise on top of the last would never end.
            first.map(|it| it.saturating_add(min).min(buffer))
        } else {
            match registers.get(FALLBACK) {
                0 => first,
                1 => self.as_dgred(registers, average),
                _ => self,
            }
        }
    }
}

#[derive(Clone, Default)]
struct Prose {
    average: Average,
    /// From the first arrival on.
    moved: Option<Pair>,
    spacing: Spacing,
}

impl Aqm for Prose {
    fn step(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> Response {
        let average = self.average.step(registers, beat, false, bins);
        let mut pair = self.moved.unwrap_or_else(|| Pair::first(registers));
        if beat.has(Beat::ARRIVAL) {
            pair = match registers.get(RULE) {
                0 => pair.as_sdgred(registers, average),
                1 => pair.as_dgred(registers, average),
                _ => pair,
            };
            self.moved = Some(pair);
        }
        let Pair { max, dmax } = pair;
        let min = level(registers, MIN_LEVEL);
        let max_p = probability(registers, MAX_PROBABILITY);
        let lower_ramp = |offset| scaled(max_p, position(offset, max - min));
        let zone = match thresholds::place(registers, average, max, bins, lower_ramp) {
            Zone::Above if average < dmax => {
                if !registers.is_set(RUNNING) {
                    self.spacing.count = 1;
                }
                Zone::Band(beyond(max_p, position(average - max, dmax - max)))
            }
            zone => zone,
        };
        Response {
            arrival: (self.spacing).step(registers, beat, zone, Counting::RED, bins),
            average: average.to_bits(),
            probability: zone.probe(),
            detail: self.spacing.count.into(),
            ..Response::default()
        }
    }

    fn written(&mut self, registers: &Registers, address: u8) {
        self.spacing.random.written(registers, address);
    }
}
