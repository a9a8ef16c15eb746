//! PIE (RFC 8033), with its optional marking, derandomisation and cap on a step.

mod directed;
mod model;
mod registers;

use model::Pie;
use registers::*;

use super::delay::{self, TARGET_DELAY};
use super::delay_pi::{self as pi, Tuning};
use crate::chance::{DECISIONS, ECN};
use crate::error::{Error, Result};
use crate::{
    Algorithm, Config, DROPTAIL, Fallback, MAX_LENGTH, Param, Probe, SEED, Settings, Unit,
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
        DERANDOMISED,
        MIN_GAP_SUM,
        MAX_GAP_SUM,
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
    config.set_fixed(DERANDOMISED, &DERANDOMISE, 0);
    config.set_fixed(MIN_GAP_SUM, &MIN_GAP, 12);
    config.set_fixed(MAX_GAP_SUM, &MAX_GAP, 12);
    Ok(())
}
