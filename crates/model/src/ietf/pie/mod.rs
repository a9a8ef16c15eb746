//! PIE (RFC 8033), with its optional marking, derandomisation and cap on a step.

mod directed;

use fixed::types::{U16F16, U20F12, U33F31};

use super::delay::{self, TARGET_DELAY};
use super::delay_pi::{self as pi, Controller, Probability, Step, Tuning};
use crate::chance::{DECISIONS, ECN};
use crate::error::{Error, Result};
use crate::{
    Algorithm, Aqm, Beat, Bin, Bins, Config, DROPTAIL, Decision, Fallback, Lfsr, MAX_LENGTH, Param,
    Probe, Register, Registers, Response, SEED, Settings, Unit,
};

const TUNING: Tuning = Tuning::new(15e-3, 0.125, 1.25);
const MAX_BURST: Param = Param {
    name: "max_burst",
    about: "no early signal for this long after congestion begins",
    unit: Unit::Time,
    range: (0.0, 600.0),
    default: Fallback::Fixed(0.15),
};
const MAX_STEP: Param = Param {
    name: "max_step",
    about: "the most that one update adds to a probability of 0.1 or more; 1 is no cap",
    unit: Unit::Number,
    range: (1.0 / 65_536.0, 1.0),
    default: Fallback::Fixed(0.02),
};
const ECN_LIMIT: Param = Param {
    name: "ecn_limit",
    about: "with ecn, the probability from which ECN-capable packets are dropped too",
    unit: Unit::Number,
    range: (0.0, 1.0),
    default: Fallback::Fixed(0.1),
};
const MEAN_PACKET: Param = Param {
    name: "mean_packet",
    about: "no early signal while the backlog is at most twice this",
    unit: Unit::Bytes,
    range: (0.0, MAX_LENGTH as f64),
    default: Fallback::Derived("a typical packet", |settings| {
        f64::from(settings.link.mean_packet)
    }),
};
const DERANDOMISE: Param = Param::switch(
    "derandomise",
    "keep signals from falling too close or too far apart",
    true,
);
const MIN_GAP: Param = Param {
    name: "min_gap",
    about: "with derandomise, no signal until the probabilities since the last add up to this",
    unit: Unit::Number,
    range: (0.0, 15.0),
    default: Fallback::Fixed(0.85),
};
const MAX_GAP: Param = Param {
    name: "max_gap",
    about: "with derandomise, a certain signal once they add up to this",
    unit: Unit::Number,
    range: (0.0, 15.0),
    default: Fallback::Derived("8.5, or a larger min_gap", |settings| {
        settings.get(&MIN_GAP).max(8.5)
    }),
};

const BURST_UPDATES: Register = Register::new(
    3,
    "max_burst",
    16,
    "integer",
    "max_burst * sample_rate, rounded up",
);
const STEP_CAP: Register = Register::new(4, "max_step", 17, "Q1.16", "max_step");
const MARK_BELOW: Register =
    Register::new(5, "ecn_limit", 17, "Q1.16", "ecn_limit with ecn, else 0");
const BYPASS: Register = Register::new(6, "bypass", 21, "bytes", "2 * mean_packet");
const SPACED: Register = Register::new(7, "derandomise", 1, "flag", "derandomise");
const LEAST_SUM: Register = Register::new(8, "min_gap", 16, "Q4.12", "min_gap");
const MOST_SUM: Register = Register::new(9, "max_gap", 16, "Q4.12", "max_gap");

/// Under each probability a step is halved so many times.
const DAMPING: [(Probability, u32, Bin); 6] = [
    (
        reciprocal(1_000_000),
        11,
        Bin::new(4, "step divided by 2048"),
    ),
    (reciprocal(100_000), 9, Bin::new(5, "step divided by 512")),
    (reciprocal(10_000), 7, Bin::new(6, "step divided by 128")),
    (reciprocal(1000), 5, Bin::new(7, "step divided by 32")),
    (reciprocal(100), 3, Bin::new(8, "step divided by 8")),
    (reciprocal(10), 1, Bin::new(9, "step divided by 2")),
];

const WHOLE_STEP: Bin = Bin::new(10, "step not divided");
const CAPPED: Bin = Bin::new(11, "step capped");
const DECAYED: Bin = Bin::new(12, "probability decayed");
const IN_BURST: Bin = Bin::new(13, "burst protected");
const RELIEVED: Bin = Bin::new(14, "burst allowance renewed");
const SHORT_DELAY: Bin = Bin::new(15, "spared for a short delay");
const SHORT_QUEUE: Bin = Bin::new(16, "spared for a short queue");
const TOO_SOON: Bin = Bin::new(17, "accumulated probability under min_gap");
const OVERDUE: Bin = Bin::new(18, "accumulated probability at max_gap");

pub const PIE: Algorithm = Algorithm {
    name: "pie",
    about: "Proportional Integral controller Enhanced (RFC 8033): a self-tuning controller of the delay",
    params: &[
        TUNING.target,
        TUNING.sample_rate,
        TUNING.alpha,
        TUNING.beta,
        MAX_BURST,
        MAX_STEP,
        ECN,
        ECN_LIMIT,
        MEAN_PACKET,
        DERANDOMISE,
        MIN_GAP,
        MAX_GAP,
    ],
    registers: &[
        TARGET_DELAY,
        pi::ALPHA_GAIN,
        pi::BETA_GAIN,
        BURST_UPDATES,
        STEP_CAP,
        MARK_BELOW,
        BYPASS,
        SPACED,
        LEAST_SUM,
        MOST_SUM,
        SEED,
    ],
    configure,
    model: || Box::<Pie>::default(),
    on_arrival: DECISIONS,
    bins: &[
        delay::SATURATED,
        pi::AT_ZERO,
        pi::AT_ONE,
        pi::IN_RANGE,
        DAMPING[0].2,
        DAMPING[1].2,
        DAMPING[2].2,
        DAMPING[3].2,
        DAMPING[4].2,
        DAMPING[5].2,
        WHOLE_STEP,
        CAPPED,
        DECAYED,
        IN_BURST,
        RELIEVED,
        SHORT_DELAY,
        SHORT_QUEUE,
        TOO_SOON,
        OVERDUE,
    ],
    directed: directed::beats,
    average: delay::PROBE,
    detail: Probe::whole("accumulated probability and burst allowance"),
    update_clocks: pi::UPDATE_CLOCKS,
    ..DROPTAIL
};

/// `1/n`, rounded up so that `<` gives the real number's answer.
const fn reciprocal(n: u32) -> Probability {
    Probability::from_bits((1u32 << 31).div_ceil(n))
}

fn configure(settings: &Settings, config: &mut Config) -> Result<()> {
    if settings.get(&MIN_GAP) > settings.get(&MAX_GAP) {
        let (least, most) = (settings.show(&MIN_GAP), settings.show(&MAX_GAP));
        return Err(Error::input(format!(
            "min_gap: {least} is above max_gap ({most}); it may be at most that"
        )));
    }
    TUNING.configure(settings, config);
    let rate = settings.get(&TUNING.sample_rate);
    // A rate written to a few digits, such as 66.67Hz, must not add an update.
    let updates = (settings.get(&MAX_BURST) * rate - 0.01).ceil().max(0.0);
    if updates > BURST_UPDATES.max() as f64 {
        let (given, most) = (
            settings.show(&MAX_BURST),
            MAX_BURST.show(BURST_UPDATES.max() as f64 / rate, false),
        );
        return Err(Error::input(format!(
            "max_burst: {given} is too long for this sample_rate; give at most {most}"
        )));
    }
    config.set(BURST_UPDATES, updates as u64);
    config.rounded(&MAX_BURST, updates / rate);
    config.set_fixed(STEP_CAP, &MAX_STEP, 16);
    if settings.get(&ECN) == 0.0 {
        config.set(MARK_BELOW, 0u8);
    } else {
        config.set_fixed(MARK_BELOW, &ECN_LIMIT, 16);
    }
    config.set_scaled(BYPASS, &MEAN_PACKET, 2.0);
    config.set_fixed(SPACED, &DERANDOMISE, 0);
    config.set_fixed(LEAST_SUM, &MIN_GAP, 12);
    config.set_fixed(MOST_SUM, &MAX_GAP, 12);
    Ok(())
}

/// What an update leaves for the arrivals that follow its commit.
#[derive(Clone, Copy, Default)]
struct Update {
    controller: Controller,
    /// Updates for which a burst is still protected.
    allowance: u32,
    congested: bool,
    exempt: bool,
    marks: bool,
}

impl Update {
    fn tick(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) {
        let before = self.controller;
        let step = self.controller.sample(registers, beat, bins);
        let step = if let Some(&(_, halvings, bin)) = DAMPING
            .iter()
            .find(|(limit, ..)| before.probability < *limit)
        {
            bins.note(bin, true);
            step >> halvings
        } else {
            let cap = Step::from_num(U16F16::from_bits(registers.get(STEP_CAP)));
            bins.note(if step > cap { CAPPED } else { WHOLE_STEP }, true);
            step.min(cap)
        };
        self.controller.apply(step, bins);

        let Controller {
            probability: p,
            delay,
        } = &mut self.controller;
        if bins.note(DECAYED, *delay == 0 && before.delay == 0 && *p > 0) {
            // p *= 0.98, within 2e-5
            *p -= (*p >> 6) + (*p >> 8) + (*p >> 11);
        }

        let is_short = |delay: u32| 2 * delay < registers.get(TARGET_DELAY);
        let granted = if self.congested {
            self.allowance
        } else {
            registers.get(BURST_UPDATES)
        };
        self.allowance = granted.saturating_sub(1);
        self.exempt = bins.note(IN_BURST, self.allowance > 0)
            || bins.note(SHORT_DELAY, is_short(*delay) && *p < reciprocal(5));
        self.marks = *p < U16F16::from_bits(registers.get(MARK_BELOW));
        let calm = *p == 0 && is_short(*delay) && is_short(before.delay);
        bins.note(RELIEVED, calm && self.congested);
        self.congested = !calm;
    }
}

#[derive(Default)]
struct Pie {
    pending: Update,
    active: Update,
    /// The RFC's `accu_prob_`.
    accumulated: U33F31,
    random: Lfsr,
    earlier_draw: u16,
}

impl Pie {
    #[inline]
    fn arrive(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> Decision {
        // The draw before this one supplies the low bits, so that a probability under 2^-16 counts.
        let draw = self.random.draw();
        let low = std::mem::replace(&mut self.earlier_draw, draw);
        let uniform = Probability::from_bits(u32::from(draw) << 15 | u32::from(low >> 1));
        if beat.has(Beat::FULL) {
            self.accumulated = U33F31::ZERO;
            return Decision::OVERFLOW;
        }
        if self.active.exempt || bins.note(SHORT_QUEUE, beat.bytes <= registers.get(BYPASS)) {
            return Decision::PASS;
        }
        let p = self.active.controller.probability;
        let mut signal = uniform < p;
        let sum = std::mem::take(&mut self.accumulated) + U33F31::from_num(p);
        if registers.is_set(SPACED) && p != 0 {
            let reaches = |limit| sum >= U20F12::from_bits(registers.get(limit));
            signal = bins.note(OVERDUE, reaches(MOST_SUM))
                || (!bins.note(TOO_SOON, !reaches(LEAST_SUM)) && signal);
            if !signal {
                self.accumulated = sum;
            }
        }
        if signal {
            Decision::early(self.active.marks, beat.arrival.ecn)
        } else {
            Decision::PASS
        }
    }
}

impl Aqm for Pie {
    fn step(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> Response {
        if beat.has(Beat::COMMIT) {
            self.active = self.pending;
        }
        if beat.has(Beat::TICK) {
            self.pending.tick(registers, beat, bins);
        }
        Response {
            arrival: if beat.has(Beat::ARRIVAL) {
                self.arrive(registers, beat, bins)
            } else {
                Decision::PASS
            },
            average: self.active.controller.delay,
            probability: self.active.controller.probability.to_bits(),
            detail: (self.accumulated.to_bits() >> 3) as u32 ^ self.active.allowance,
            ..Response::default()
        }
    }

    fn written(&mut self, registers: &Registers, address: u8) {
        self.random.written(registers, address);
    }
}
