//! AQMRD (Karmeshu, Patel and Bhatnagar, 2016): a steeper ramp while the queue grows.

use super::average::{self, Level};
use super::curve::{Curve, Red};
use super::join::joined;
use super::moving::{self, Threshold, position};
use super::ramp::{Probability, scaled};
use super::red::{self, RED};
use super::spacing::{COUNT, Counting, Zone};
use super::thresholds::{
    self, MAX_LEVEL, MAX_PROBABILITY, MIN_LEVEL, ONE_LEVEL, level, probability,
};
use crate::error::Result;
use crate::{
    Algorithm, Beat, Bin, Bins, Config, Idle, Param, Probe, Register, Registers, SEED, Settings,
};

const IDLE_DECAY: Param = Param::switch(
    "idle_decay",
    "the average decays while the link is silent; the paper's equation 1 has no decay",
    true,
);

const FLOOR: Register = moving::floor("lowest + 1, saturating");
const CEILING: Register = moving::ceiling("max - 1, at least 0");
const LOWEST: Register =
    Register::new(14, "lowest", 32, "Q16.16", "min + 1, at most max").threshold();

const STEEP: Bin = Bin::new(16, "growing, below mid");
const PAST_MID: Bin = Bin::new(17, "growing, at or above mid");
const STEADY: Bin = Bin::new(18, "backlog equal to the average");

pub const AQMRD: Algorithm = Algorithm {
    name: "aqmrd",
    about: "RED whose ramp ends at a moving threshold while the queue grows",
    params: joined![red::PARAMS, [IDLE_DECAY]],
    registers: joined![
        red::REGISTERS,
        [MAX_PROBABILITY, FLOOR, CEILING, LOWEST, SEED]
    ],
    configure,
    model: || Box::<Red<Trending>>::default(),
    directed: || super::directed::beats::<Trending>(&AQMRD),
    bins: joined![red::BINS, moving::STEPS, [STEEP, PAST_MID, STEADY]],
    detail: Probe::packed("count and mid", &[COUNT, (Probe::whole("mid"), 16)]),
    ..RED
};

fn configure(settings: &Settings, config: &mut Config) -> Result<()> {
    let band = thresholds::configure(settings, config)?;
    let lowest = (band.min + ONE_LEVEL).min(band.max);
    config.set(MAX_PROBABILITY, band.max_p);
    config.set(FLOOR, (lowest + ONE_LEVEL).min(FLOOR.max()));
    config.set(CEILING, band.max.saturating_sub(ONE_LEVEL));
    config.set(LOWEST, lowest);
    // An arrival at an empty queue is a sample already, so only a silent link needs the decay.
    config.idle = if settings.get(&IDLE_DECAY) == 0.0 {
        Idle::Never
    } else {
        Idle::WhileSilent(average::packet_time(settings))
    };
    Ok(())
}

#[derive(Clone, Default)]
struct Trending {
    mid: Threshold,
    /// The average before this beat.
    previous: Level,
}

impl Curve for Trending {
    const SAMPLES_EMPTY: bool = true;
    const COUNTING: Counting = Counting {
        above: 0,
        ..Counting::RED
    };

    #[inline]
    fn zone(
        &mut self,
        registers: &Registers,
        beat: &Beat,
        average: Level,
        bins: &mut Bins,
    ) -> Zone {
        // The paper's davg is w*(q - avg) with the old average, and only its sign is used.
        let previous = std::mem::replace(&mut self.previous, average);
        let backlog = average::sample(registers, beat);
        let (min, max) = (level(registers, MIN_LEVEL), level(registers, MAX_LEVEL));
        let moves = beat.has(Beat::ARRIVAL)
            && (min..max).contains(&average)
            && !bins.note(STEADY, backlog == previous);
        let mut end = max;
        if moves && backlog > previous {
            if !self.mid.fall(registers, Level::ONE, bins) {
                self.mid.0 = level(registers, LOWEST);
            }
            end = self.mid.0;
            bins.note(if average < end { STEEP } else { PAST_MID }, true);
        } else if moves && !self.mid.rise(registers, Level::ONE, bins) {
            self.mid.restore(registers);
        }
        // p = max_p * (avg - min)/(end - min), and 1 from `end` on.
        let max_p = probability(registers, MAX_PROBABILITY);
        thresholds::place(registers, average, max, bins, |offset| {
            if average < end {
                scaled(max_p, position(offset, end - min))
            } else {
                Probability::ONE
            }
        })
    }

    fn state(&self) -> u16 {
        self.mid.0.to_num()
    }

    fn inspect(&self) -> Option<(&'static str, f64)> {
        Some(("mid", self.mid.0.to_num()))
    }

    fn written(&mut self, registers: &Registers, address: u8) {
        self.mid.written(registers, address);
    }
}
