//! What the controllers share: a tick samples the queue, and a commit applies the law's
//! probability.

use fixed::types::U16F16;

use crate::chance::Chance;
use crate::units;
use crate::{
    Aqm, Beat, Bin, Bins, Config, Decision, Fallback, MIN_TICK_PERIOD, Param, Probe, Register,
    Registers, Response, Settings, Target, Unit, Verdict,
};

/// From 0 to 1, as Q1.16.
pub type Probability = U16F16;

pub const TARGET: Param = Param {
    name: "target",
    about: "the queue to steer to",
    unit: Unit::Packets,
    // With a target of 0 the error is never negative, so a probability could only rise.
    range: (1.0, 65_535.0),
    default: Fallback::Derived("a third of the buffer", |settings| {
        settings.link.buffer_packets() / 3.0
    }),
};

/// The `sample_rate` parameter, with a controller's own default.
pub const fn sample_rate(default: Fallback) -> Param {
    let range = (0.1, (units::SECOND / MIN_TICK_PERIOD) as f64);
    Param {
        name: "sample_rate",
        about: "how often the probability is updated",
        unit: Unit::Frequency,
        range,
        default,
    }
}

pub const TARGET_PACKETS: Register = Register::new(0, "target", 16, "packets", "target");
pub const MARKING: Register = Register::new(1, "ecn", 1, "flag", "ecn");

pub const AT_ZERO: Bin = Bin::new(0, "clamped at 0");
pub const AT_ONE: Bin = Bin::new(1, "clamped at 1");
pub const BETWEEN: Bin = Bin::new(2, "probability between 0 and 1");

pub const SAMPLE: Probe = Probe::fixed("sampled queue", 16, "packets");

/// Starts the sampling timer and declares the set point.
pub fn configure(settings: &Settings, config: &mut Config, target: &Param, sample_rate: &Param) {
    config.tick = Some(units::to_picos(1.0 / settings.get(sample_rate)));
    config.target = Some(Target::Packets(settings.get(target)));
}

/// The typical packets that the link sends in a second.
pub fn packet_rate(settings: &Settings) -> f64 {
    1.0 / settings
        .link
        .seconds_for(f64::from(settings.link.mean_packet))
}

/// The share of the published gains that suits this buffer. They act per packet of error and were
/// made for 800 packets; a larger buffer stands for a larger pipe, where errors are larger too.
pub fn gain_share(settings: &Settings) -> f64 {
    (800.0 / settings.link.buffer_packets()).min(1.0)
}

/// q - target, in packets.
pub fn error(registers: &Registers, packets: u16) -> i64 {
    i64::from(packets) - i64::from(registers.get(TARGET_PACKETS))
}

/// Keeps `value` between 0 and `one`.
pub fn clamp<T: Ord + Copy + Default>(value: T, one: T, bins: &mut Bins) -> T {
    let zero = T::default();
    bins.note(AT_ZERO, value < zero);
    bins.note(AT_ONE, value > one);
    bins.note(BETWEEN, zero < value && value < one);
    value.clamp(zero, one)
}

/// Directed beats: writes of `values`, then a period for each `(queue, arrivals)` of `periods`.
pub fn directed(
    values: &[(Register, u64)],
    periods: impl IntoIterator<Item = (u16, usize)>,
) -> Vec<Beat> {
    let mut beats: Vec<Beat> = values
        .iter()
        .map(|(register, value)| Beat::write(register.address, *value))
        .collect();
    for (packets, arrivals) in periods {
        let beat = |flags| Beat {
            flags,
            packets,
            ..Beat::default()
        };
        beats.extend([beat(Beat::TICK), beat(Beat::COMMIT)]);
        beats.extend(std::iter::repeat_n(beat(Beat::ARRIVAL), arrivals));
    }
    beats
}

/// What sets one controller apart.
pub trait ControlLaw: Clone + Default + Send + 'static {
    /// The decision, unless the law has its own: each arrival is signalled with `probability`.
    #[inline]
    fn decide(
        chance: &mut Chance,
        probability: Probability,
        marking: bool,
        beat: &Beat,
    ) -> Response {
        on_arrival(chance, probability, marking, beat)
    }

    /// Takes a tick's sample of the queue.
    fn sample(&mut self, registers: &Registers, packets: u16, bins: &mut Bins);

    /// The probability and the `detail` probe that a commit applies.
    fn outcome(&self) -> (Probability, u32);

    /// Its part of [`Aqm::inspect`].
    fn inspect(&self) -> Vec<(&'static str, f64)> {
        Vec::new()
    }

    /// Follows an arrival.
    fn arrived(&mut self, _registers: &Registers, _dropped: bool) {}

    /// Follows a register write.
    fn written(&mut self, _address: u8) {}
}

/// Signals the beat's arrival, if it has one, with `probability`.
#[inline]
pub fn on_arrival(
    chance: &mut Chance,
    probability: Probability,
    marking: bool,
    beat: &Beat,
) -> Response {
    let arrival = if beat.has(Beat::ARRIVAL) {
        chance.decide(
            probability.to_bits(),
            marking,
            beat.arrival.ecn,
            beat.has(Beat::FULL),
        )
    } else {
        Decision::PASS
    };
    Response {
        arrival,
        ..Response::default()
    }
}

/// The timers and the decision around any law.
#[derive(Clone, Default)]
pub struct Sampled<L> {
    law: L,
    chance: Chance,
    backlog: u16,
    probability: Probability,
    detail: u32,
}

impl<L: ControlLaw> Aqm for Sampled<L> {
    fn step(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> Response {
        if beat.has(Beat::COMMIT) {
            (self.probability, self.detail) = self.law.outcome();
        }
        if beat.has(Beat::TICK) {
            self.backlog = beat.packets;
            self.law.sample(registers, beat.packets, bins);
        }
        let decisions = L::decide(
            &mut self.chance,
            self.probability,
            registers.is_set(MARKING),
            beat,
        );
        if beat.has(Beat::ARRIVAL) {
            self.law
                .arrived(registers, decisions.arrival.verdict() == Verdict::Drop);
        }
        Response {
            average: U16F16::from_num(self.backlog).to_bits(),
            probability: self.probability.to_bits() << 15,
            detail: self.detail,
            ..decisions
        }
    }

    fn written(&mut self, registers: &Registers, address: u8) {
        self.chance.written(registers, address);
        self.law.written(address);
    }

    fn inspect(&self, _: &Registers, _: &Beat) -> Vec<(&'static str, f64)> {
        self.law.inspect()
    }

    fn snapshot(&self) -> Option<Box<dyn Aqm>> {
        Some(Box::new(self.clone()))
    }
}
