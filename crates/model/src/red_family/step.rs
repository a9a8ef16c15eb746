//! Data-centre marking: RED's line on the present backlog or delay, with no average and no spacing.

use super::average::{self, IN_BYTES, Level};
use super::ramp::Probability;
use super::spacing::MARKING;
use super::thresholds::{self, LOWER, MAX_LEVEL, MIN_LEVEL, level};
use crate::error::{Error, Result};
use crate::{
    Algorithm, Aqm, Beat, Bin, Bins, Config, DROPTAIL, Decision, Ecn, Fallback, Lfsr, Packet,
    Param, Probe, Register, Registers, Response, SEED, Settings, Unit, Verdict,
};

const MIN: Param = Param {
    about: "an arrival that finds more than this waiting may be signalled",
    default: Fallback::Derived("0 if max is given, or a fifth of the buffer", |settings| {
        let fifth = 0.2 * settings.buffer_level();
        settings.given(&MAX).map_or(fifth, |_| 0.0)
    }),
    ..thresholds::MIN
};
const MAX: Param = Param {
    about: "one that finds more than this always is",
    default: Fallback::Derived("min, which makes a step", |settings| settings.get(&MIN)),
    ..thresholds::MAX
};
const MIN_DELAY: Param = Param {
    name: "min_delay",
    about: "in place of min: a departure that waited longer than this may be signalled",
    unit: Unit::Time,
    range: (0.0, 10.0),
    default: Fallback::Fixed(0.0),
};
const MAX_DELAY: Param = Param {
    name: "max_delay",
    about: "in place of max: one that waited longer than this always is; 0 goes by the backlog",
    default: Fallback::Derived("min_delay, which makes a step", |settings| {
        settings.get(&MIN_DELAY)
    }),
    ..MIN_DELAY
};
const MAX_P: Param = Param {
    about: "the probability at the top of the ramp",
    default: Fallback::Fixed(1.0),
    ..thresholds::MAX_P
};
const ECN: Param = Param::switch("ecn", "mark ECN-capable packets in place of a drop", true);
const NON_ECT: Param = Param::choice(
    "non_ect",
    "with ecn, what a signal does to a packet that cannot be marked",
    &["drop", "pass"],
);

const BY_DELAY: Register = Register::new(0, "by_delay", 1, "flag", "max_delay is not 0");
const PASS_NON_ECT: Register =
    Register::new(2, "pass_non_ect", 1, "flag", "ecn, and non_ect = pass");
const LEVEL_FORMAT: &str = "Q16.16, or Q24.8 microseconds";
const MIN_REGISTER: Register = Register {
    format: LEVEL_FORMAT,
    about: "min or min_delay",
    ..MIN_LEVEL
};
const MAX_REGISTER: Register = Register {
    format: LEVEL_FORMAT,
    about: "max or max_delay",
    ..MAX_LEVEL
};

const AT_MIN: Bin = Bin::new(0, "level equal to min");
const ON_RAMP: Bin = Bin::new(1, "level on the ramp");
const AT_MAX: Bin = Bin::new(2, "level equal to max, at the top of a ramp");
const PAST_MAX: Bin = Bin::new(3, "level past max");
const LONG_DELAY: Bin = Bin::new(4, "delay past 24 bits");
const PASSED_NON_ECT: Bin = Bin::new(5, "packet that cannot be marked is let through");

/// The lowest bit of a delay, in a second.
const DELAY_STEPS: f64 = 256e6;

pub const STEP: Algorithm = Algorithm {
    name: "step",
    about: "Data-centre marking on the present backlog or delay: a step (DCTCP) or a ramp (DCQCN)",
    params: &[MIN, MAX, MIN_DELAY, MAX_DELAY, MAX_P, ECN, NON_ECT],
    registers: &[
        BY_DELAY,
        IN_BYTES,
        PASS_NON_ECT,
        MARKING,
        MIN_REGISTER,
        MAX_REGISTER,
        LOWER.scale,
        LOWER.slope,
        SEED,
    ],
    configure,
    model: || Box::<Step>::default(),
    on_arrival: &[
        Decision::PASS,
        Decision::EARLY_MARK,
        Decision::EARLY_DROP,
        Decision::FORCED_MARK,
        Decision::FORCED_DROP,
        Decision::OVERFLOW,
    ],
    on_departure: &[
        Decision::PASS,
        Decision::EARLY_MARK,
        Decision::EARLY_DROP,
        Decision::FORCED_MARK,
        Decision::FORCED_DROP,
    ],
    bins: &[
        AT_MIN,
        ON_RAMP,
        AT_MAX,
        PAST_MAX,
        LONG_DELAY,
        PASSED_NON_ECT,
    ],
    average: Probe::fixed("level", 16, "packets, KiB or 256 us"),
    ..DROPTAIL
};

fn configure(settings: &Settings, config: &mut Config) -> Result<()> {
    thresholds::in_order(settings, &MIN, &MAX)?;
    thresholds::in_order(settings, &MIN_DELAY, &MAX_DELAY)?;
    let by_delay = settings.get(&MAX_DELAY) > 0.0;
    let is_given = |param: &&Param| settings.given(param).is_some();
    if let Some(backlog) = [MIN, MAX].iter().find(is_given).filter(|_| by_delay) {
        let message = "give thresholds of the backlog or of the delay, not both";
        return Err(Error::input(message).at(backlog.name));
    }
    let (lower, upper, scale) = if by_delay {
        (&MIN_DELAY, &MAX_DELAY, DELAY_STEPS)
    } else {
        (&MIN, &MAX, 65_536.0)
    };
    config.set(BY_DELAY, by_delay);
    config.set(IN_BYTES, settings.counts_bytes());
    let marking = config.set_fixed(MARKING, &ECN, 0) != 0;
    config.set(PASS_NON_ECT, marking && settings.get(&NON_ECT) != 0.0);
    let min = config.set_scaled(MIN_REGISTER, lower, scale);
    let max = config.set_scaled(MAX_REGISTER, upper, scale);
    let max_p = thresholds::bits(config, &MAX_P);
    LOWER.configure(config, max - min, max_p);
    (config.departures, config.fine_sojourn) = (by_delay, by_delay);
    Ok(())
}

#[derive(Clone, Default)]
struct Step {
    /// What the latest packet was held to.
    level: Level,
    random: Lfsr,
}

/// The sojourn in 1/256 microseconds. A longer one than 32 bits hold counts as 16.8 seconds.
#[inline]
fn delay(beat: &Beat, bins: &mut Bins) -> Level {
    let exact = u64::from(beat.sojourn) << 8 | u64::from(beat.sojourn_fraction());
    bins.note(LONG_DELAY, exact > u64::from(u32::MAX));
    Level::from_bits(u32::try_from(exact).unwrap_or(u32::MAX))
}

impl Step {
    /// The probability at the present level, and whether that is past `max`.
    #[inline]
    fn curve(&self, registers: &Registers, bins: &mut Bins) -> (Probability, bool) {
        let (min, max) = (level(registers, MIN_LEVEL), level(registers, MAX_LEVEL));
        if self.level <= min {
            bins.note(AT_MIN, self.level == min && min > 0);
            (Probability::ZERO, false)
        } else if bins.note(PAST_MAX, self.level > max) {
            (Probability::ONE, true)
        } else {
            bins.note(ON_RAMP, true);
            bins.note(AT_MAX, self.level == max);
            // p = max_p * (level - min)/(max - min)
            let height = LOWER.height(registers, self.level - min);
            (height.min(Probability::ONE), false)
        }
    }

    #[inline]
    fn decide(
        &mut self,
        registers: &Registers,
        packet: &Packet,
        (probability, past_max): (Probability, bool),
        bins: &mut Bins,
    ) -> Decision {
        let exempt = packet.ecn == Ecn::NotEct && registers.is_set(PASS_NON_ECT);
        if bins.note(PASSED_NON_ECT, exempt)
            || u32::from(self.random.draw()) >= probability.to_bits()
        {
            return Decision::PASS;
        }
        let early = Decision::early(registers.is_set(MARKING), packet.ecn);
        match early.verdict() {
            _ if !past_max => early,
            Verdict::Mark => Decision::FORCED_MARK,
            _ => Decision::FORCED_DROP,
        }
    }
}

impl Aqm for Step {
    fn step(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> Response {
        let by_delay = registers.is_set(BY_DELAY);
        let judges_departure = by_delay && beat.has(Beat::DEPARTURE);
        let judges_arrival = !by_delay && beat.has(Beat::ARRIVAL);
        if judges_departure {
            self.level = delay(beat, bins);
        } else if judges_arrival {
            self.level = average::sample(registers, beat);
        }
        let curve = self.curve(registers, bins);
        let mut response = Response {
            average: self.level.to_bits(),
            probability: curve.0.to_bits() << 15,
            ..Response::default()
        };
        if judges_departure {
            response.departure = self.decide(registers, &beat.departure, curve, bins);
        } else if judges_arrival {
            response.arrival = self.decide(registers, &beat.arrival, curve, bins);
        }
        if beat.has(Beat::ARRIVAL) && beat.has(Beat::FULL) {
            response.arrival = Decision::OVERFLOW;
        }
        response
    }

    fn written(&mut self, registers: &Registers, address: u8) {
        self.random.written(registers, address);
    }

    fn snapshot(&self) -> Option<Box<dyn Aqm>> {
        Some(Box::new(self.clone()))
    }
}
