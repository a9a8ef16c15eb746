//! Adaptive RED (Floyd, Gummadi and Shenker, 2001): `max_p` moves to hold the average mid-band.

use super::average::{Level, NS2};
use super::curve::{Curve, Red};
use super::gred::{self, AT_DMAX, DMAX_LEVEL, ON_UPPER, UPPER};
use super::join::joined;
use super::ramp::{CERTAINTY, Probability, beyond, scaled};
use super::red::{self, RED};
use super::spacing::{Counting, WAIT, WAITING, WAITS, Zone};
use super::thresholds::{
    self, LOWER_POSITION, MAX_LEVEL, MAX_PROBABILITY, TOP_LEVEL, level, probability,
};
use crate::error::Result;
use crate::{
    Algorithm, Beat, Bin, Bins, Config, Fallback, Param, Probe, Register, Registers, SEED,
    Settings, Unit,
};

const fn number(name: &'static str, about: &'static str, range: (f64, f64), default: f64) -> Param {
    Param {
        name,
        about,
        unit: Unit::Number,
        range,
        default: Fallback::Fixed(default),
    }
}

const GENTLE: Param = Param::switch(
    "gentle",
    "a second ramp up to 1 at twice max, in place of a step at max",
    true,
);
const INTERVAL: Param = Param {
    unit: Unit::Time,
    ..number(
        "interval",
        "the least time between changes of max_p",
        (1e-6, 60.0),
        0.5,
    )
};
const ALPHA: Param = number(
    "alpha",
    "max_p grows by this, or by a quarter if that is less",
    (1e-4, 0.25),
    0.01,
);
const BETA: Param = number("beta", "max_p shrinks by this factor", (0.1, 0.999), 0.9);
const BOTTOM: Param = number(
    "bottom",
    "max_p shrinks only while it is above this",
    (0.001, 1.0),
    0.01,
);
const TOP: Param = number(
    "top",
    "max_p grows only while it is below this",
    (0.001, 1.0),
    0.5,
);

const END: Register = Register {
    about: "twice max if gentle, else max",
    ..DMAX_LEVEL
};
const END_SLOPE: Register = Register {
    about: "1 / ((dmax - max) * 2^(upper_scale - 16))",
    ..UPPER.slope
};
const FIRST_MAX_P: Register = Register {
    about: "max_p; a write restarts the adaptation there",
    ..MAX_PROBABILITY
};
const LOW: Register = Register::new(12, "low", 32, "Q16.16", "min + 0.4 * (max - min)").threshold();
const HIGH: Register =
    Register::new(13, "high", 32, "Q16.16", "max - 0.4 * (max - min)").threshold();
const HOLD: Register = Register::new(14, "interval", 32, "microseconds", "interval");
const STEP: Register = Register::new(15, "alpha", 15, "Q0.16", "alpha");
const FACTOR: Register = Register::new(16, "beta", 16, "Q0.16", "beta");
const LEAST: Register = Register::new(17, "bottom", 17, "Q1.16", "bottom");
const MOST: Register = Register::new(18, "top", 17, "Q1.16", "top");

const SHRUNK: Bin = Bin::new(12, "max_p shrank");
const GREW_BY_ALPHA: Bin = Bin::new(13, "max_p grew by alpha");
const GREW_BY_QUARTER: Bin = Bin::new(14, "max_p grew by a quarter");
const AT_BOTTOM: Bin = Bin::new(15, "max_p held by bottom");
const AT_TOP: Bin = Bin::new(16, "max_p held by top");
const CAPPED: Bin = Bin::new(17, "max_p cut to 1");
const RESTED: Bin = Bin::new(18, "interval over within three arrivals");

/// The arrivals that pass after a change, while the core works out the next one.
const REST: u8 = 3;

pub const ARED: Algorithm = Algorithm {
    name: "ared",
    about: "Adaptive RED: max_p moves to hold the average midway between min and max",
    params: joined![
        red::PARAMS,
        [GENTLE, WAIT, INTERVAL, ALPHA, BETA, BOTTOM, TOP]
    ],
    registers: joined![
        red::REGISTERS,
        [
            LOWER_POSITION.scale,
            LOWER_POSITION.slope,
            END,
            FIRST_MAX_P,
            UPPER.scale,
            END_SLOPE
        ],
        [LOW, HIGH, HOLD, STEP, FACTOR, LEAST, MOST, WAITS, SEED]
    ],
    configure,
    model: || Box::<Red<Adaptive>>::default(),
    directed: || super::directed::beats::<Adaptive>(&ARED),
    bins: joined![
        red::BINS,
        [
            ON_UPPER,
            AT_DMAX,
            WAITING,
            SHRUNK,
            GREW_BY_ALPHA,
            GREW_BY_QUARTER,
            AT_BOTTOM,
            AT_TOP,
            CAPPED,
            RESTED
        ]
    ],
    detail: Probe::packed(
        "count and max_p",
        &[super::spacing::COUNT, (Probe::fixed("max_p", 15, ""), 16)],
    ),
    ..RED
};

fn configure(settings: &Settings, config: &mut Config) -> Result<()> {
    thresholds::in_order(settings, &BOTTOM, &TOP)?;
    let band = thresholds::configure(settings, config)?;
    LOWER_POSITION.configure(config, band.span(), CERTAINTY);
    let gap = if settings.get(&GENTLE) != 0.0 {
        band.max.min(TOP_LEVEL - band.max)
    } else {
        0
    };
    gred::configure_upper(config, band, gap, CERTAINTY);
    // Rounded up, the margin makes both strict comparisons exact.
    let margin = (band.span() * 2).div_ceil(5);
    config.set(LOW, band.min + margin);
    config.set(HIGH, band.max - margin);
    config.set_scaled(HOLD, &INTERVAL, 1e6);
    for (register, param) in [(STEP, ALPHA), (FACTOR, BETA), (LEAST, BOTTOM), (MOST, TOP)] {
        config.set_fixed(register, &param, 16);
    }
    config.set_fixed(WAITS, &WAIT, 0);
    thresholds::aim_at(config, band.min.midpoint(band.max));
    Ok(())
}

#[derive(Clone, Default)]
struct Adaptive {
    max_p: Probability,
    changed_at: u32,
    resting: u8,
}

impl Adaptive {
    /// The next `max_p`, if the average calls for a change.
    fn adapted(
        &self,
        registers: &Registers,
        average: Level,
        bins: &mut Bins,
    ) -> Option<Probability> {
        if average < level(registers, LOW)
            && !bins.note(AT_BOTTOM, self.max_p <= probability(registers, LEAST))
        {
            bins.note(SHRUNK, true);
            return Some(scaled(self.max_p, probability(registers, FACTOR)));
        }
        if average <= level(registers, HIGH)
            || bins.note(AT_TOP, self.max_p >= probability(registers, MOST))
        {
            return None;
        }
        // The quarter rounds up, so that the least max_p can grow.
        let quarter = Probability::from_bits(self.max_p.to_bits().div_ceil(4));
        let alpha = probability(registers, STEP);
        bins.note(
            if quarter < alpha {
                GREW_BY_QUARTER
            } else {
                GREW_BY_ALPHA
            },
            true,
        );
        let grown = self.max_p + quarter.min(alpha);
        bins.note(CAPPED, grown > 1);
        Some(grown.min(Probability::ONE))
    }

    #[inline]
    fn arrive(&mut self, registers: &Registers, now: u32, average: Level, bins: &mut Bins) {
        let due = now.wrapping_sub(self.changed_at) > registers.get(HOLD);
        if self.resting > 0 {
            bins.note(RESTED, due);
            self.resting -= 1;
        } else if due && let Some(max_p) = self.adapted(registers, average, bins) {
            *self = Self {
                max_p,
                changed_at: now,
                resting: REST,
            };
        }
    }
}

impl Curve for Adaptive {
    const COUNTING: Counting = Counting {
        can_wait: true,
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
        if beat.has(Beat::ARRIVAL) {
            self.arrive(registers, beat.time, average, bins);
        }
        match gred::two_ramps(registers, beat, average, Probability::ZERO, bins) {
            Zone::Band(position) if average < level(registers, MAX_LEVEL) => {
                Zone::Band(scaled(self.max_p, position))
            }
            // ns-2's upper piece starts from the first max_p.
            Zone::Band(position) if registers.is_set(NS2) => {
                Zone::Band(beyond(probability(registers, FIRST_MAX_P), position))
            }
            Zone::Band(position) => Zone::Band(beyond(self.max_p, position)),
            zone => zone,
        }
    }

    fn state(&self) -> u16 {
        (self.max_p.to_bits() >> 1) as u16
    }

    fn written(&mut self, registers: &Registers, address: u8) {
        if address == FIRST_MAX_P.address {
            self.max_p = probability(registers, FIRST_MAX_P);
        }
    }
}
