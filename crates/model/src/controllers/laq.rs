//! LaQ (Bisoy, Pattnaik and Mallick): the measured loss ratio, plus a share of the queue's error.

use fixed::types::I48F16;

use super::sampled::{self, ControlLaw, Probability, Sampled, TARGET, TARGET_PACKETS};
use crate::chance::Chance;
use crate::error::Result;
use crate::{
    Algorithm, Beat, Bin, Bins, Config, DROPTAIL, Decision, Fallback, Param, Probe, Register,
    Registers, Response, SEED, Settings, Unit,
};

const SLOTS: usize = 32;
/// The arrivals that one period counts.
const MAX_COUNT: u32 = (1 << 14) - 1;

const GAMMA: Param = Param {
    name: "gamma",
    about: "probability added for each packet above the target",
    unit: Unit::Number,
    range: (1.0 / 65_536.0, 1.0),
    // One sample's correction moves the queue by gamma times its packets; above 2 it overshoots and
    // grows.
    default: Fallback::Derived(
        "0.05, or 1/n if the link sends n > 40 packets a sample",
        |settings| {
            let packets = sampled::packet_rate(settings) / settings.get(&SAMPLE_RATE);
            if packets > 40.0 { 1.0 / packets } else { 0.05 }
        },
    ),
};
const W_M: Param = Param {
    name: "w_m",
    about: "share of the old value in the smoothed loss ratio",
    unit: Unit::Number,
    range: (0.0, 0.999),
    default: Fallback::Fixed(0.1),
};
const M: Param = Param {
    name: "m",
    about: "the latest periods over which loss is measured",
    unit: Unit::Count,
    range: (1.0, SLOTS as f64),
    default: Fallback::Fixed(10.0),
};
const SAMPLE_RATE: Param = sampled::sample_rate(Fallback::Derived(
    "170Hz, or once in 50 packet times if that is more",
    |settings| (sampled::packet_rate(settings) / 50.0).max(170.0),
));

const SLOPE: Register = Register::new(2, "gamma", 17, "Q1.16", "gamma");
const MEMORY: Register = Register::new(3, "w_m", 16, "Q0.16", "w_m");
const LAST_SLOT: Register = Register::new(
    4,
    "last_place",
    5,
    "integer",
    "m - 1; a write empties the ring",
);

const SILENT: Bin = Bin::new(3, "no arrivals in the ring");
const ALL_LOST: Bin = Bin::new(4, "every arrival in the ring dropped");
const SOME_LOST: Bin = Bin::new(5, "loss ratio between 0 and 1");
const REPLACED: Bin = Bin::new(6, "oldest period replaced");
const COUNT_FULL: Bin = Bin::new(7, "a period's count saturated");

pub const LAQ: Algorithm = Algorithm {
    name: "laq",
    about: "loss and queue: the measured loss ratio plus a share of the queue's error",
    params: &[TARGET, GAMMA, W_M, M, SAMPLE_RATE],
    registers: &[TARGET_PACKETS, SLOPE, MEMORY, LAST_SLOT, SEED],
    configure,
    model: || Box::<Sampled<Laq<1>>>::default(),
    on_arrival: &[Decision::PASS, Decision::EARLY_DROP, Decision::OVERFLOW],
    bins: &[
        sampled::AT_ZERO,
        sampled::AT_ONE,
        sampled::BETWEEN,
        SILENT,
        ALL_LOST,
        SOME_LOST,
        REPLACED,
        COUNT_FULL,
    ],
    directed,
    average: sampled::SAMPLE,
    detail: Probe::fixed("smoothed loss ratio", 16, ""),
    update_clocks: 26,
    ..DROPTAIL
};

pub const LAQ_PRINTED: Algorithm = Algorithm {
    name: "laq_printed",
    about: "LaQ as its pseudo-code has it: an accepted packet counts as two arrivals",
    model: || Box::<Sampled<Laq<2>>>::default(),
    ..LAQ
};

fn configure(settings: &Settings, config: &mut Config) -> Result<()> {
    sampled::configure(settings, config, &TARGET, &SAMPLE_RATE);
    config.set_fixed(TARGET_PACKETS, &TARGET, 0);
    config.set_fixed(SLOPE, &GAMMA, 16);
    config.set_fixed(MEMORY, &W_M, 16);
    config.set(LAST_SLOT, settings.get(&M) as u64 - 1);
    Ok(())
}

/// One period too long to count, at p = 0.85, which then passes through a ring of 3.
fn directed() -> Vec<Beat> {
    let values = [
        (TARGET_PACKETS, 200),
        (SLOPE, 3277),
        (MEMORY, 6554),
        (LAST_SLOT, 2),
    ];
    sampled::directed(
        &values,
        [
            (217, MAX_COUNT as usize + 100),
            (190, 300),
            (195, 50),
            (190, 50),
            (200, 0),
        ],
    )
}

#[derive(Default, Clone, Copy)]
struct Counts {
    arrivals: u32,
    drops: u32,
}

/// The latest periods.
#[derive(Clone, Default)]
struct Ring {
    periods: [Counts; SLOTS],
    slot: usize,
    total: Counts,
}

impl Ring {
    /// Stores a period over the oldest, and returns drops/arrivals, rounded down to Q1.16.
    fn loss_ratio(&mut self, period: Counts, slots: usize, bins: &mut Bins) -> I48F16 {
        let oldest = std::mem::replace(&mut self.periods[self.slot], period);
        bins.note(REPLACED, oldest.drops != 0);
        self.slot = if self.slot + 1 == slots {
            0
        } else {
            self.slot + 1
        };
        let arrivals = self.total.arrivals + period.arrivals - oldest.arrivals;
        let drops = self.total.drops + period.drops - oldest.drops;
        self.total = Counts { arrivals, drops };
        if bins.note(SILENT, arrivals == 0) {
            return I48F16::ZERO;
        }
        bins.note(ALL_LOST, drops == arrivals);
        bins.note(SOME_LOST, 0 < drops && drops < arrivals);
        I48F16::from_num(drops) / i64::from(arrivals)
    }
}

/// An accepted packet counts as `ACCEPTED` arrivals.
#[derive(Clone, Default)]
struct Laq<const ACCEPTED: u32> {
    period: Counts,
    ring: Ring,
    loss: I48F16,
    probability: I48F16,
}

impl<const ACCEPTED: u32> ControlLaw for Laq<ACCEPTED> {
    #[inline]
    fn decide(chance: &mut Chance, probability: Probability, _: bool, beat: &Beat) -> Response {
        sampled::on_arrival(chance, probability, false, beat)
    }

    fn sample(&mut self, registers: &Registers, packets: u16, bins: &mut Bins) {
        let value = |register| I48F16::from_bits(i64::from(registers.get(register)));
        bins.note(COUNT_FULL, self.period.arrivals == MAX_COUNT);
        let slots = registers.get(LAST_SLOT) as usize + 1;
        let ratio = self
            .ring
            .loss_ratio(std::mem::take(&mut self.period), slots, bins);
        // L = w_m*L + (1 - w_m)*l = l + w_m*(L - l), with the Q.32 product rounded to nearest.
        let weighted_change = (self.loss - ratio).to_bits() * value(MEMORY).to_bits();
        self.loss = ratio + I48F16::from_bits((weighted_change + (1 << 15)) >> 16);
        // p = L + gamma*(q - target)
        let sum = self.loss + value(SLOPE) * sampled::error(registers, packets);
        self.probability = sampled::clamp(sum, I48F16::ONE, bins);
    }

    fn outcome(&self) -> (Probability, u32) {
        (
            Probability::from_num(self.probability),
            self.loss.to_bits() as u32,
        )
    }

    #[inline]
    fn arrived(&mut self, _: &Registers, dropped: bool) {
        if self.period.arrivals < MAX_COUNT {
            self.period.arrivals += if dropped { 1 } else { ACCEPTED };
            self.period.drops += u32::from(dropped);
        }
    }

    fn written(&mut self, address: u8) {
        if address == LAST_SLOT.address {
            self.ring = Ring::default();
        }
    }
}
