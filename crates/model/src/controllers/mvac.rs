//! Minimum variance adaptive control (Shakiba Herfeh and Haeri).
//!
//! It fits y = -a*y1 + b*p1 + c*e1 to the scaled queue y, and picks the p that puts the next y on
//! target.

use fixed::types::I44F20;

use super::sampled::{self, ControlLaw, MARKING, Probability, Sampled};
use crate::chance::{DECISIONS, ECN};
use crate::error::{Error, Result};
use crate::{
    Algorithm, Beat, Bin, Bins, Config, DROPTAIL, Fallback, Param, Probe, Register, Registers,
    SEED, Settings, Unit,
};

/// Every quantity has 20 bits after the point.
type Value = I44F20;

pub const TARGET: Param = Param {
    default: Fallback::Derived("half the buffer", |settings| {
        settings.link.buffer_packets() / 2.0
    }),
    ..sampled::TARGET
};
pub const G: Param = Param {
    name: "g",
    about: "the estimator's step",
    unit: Unit::Number,
    range: (0.001, 1.999),
    default: Fallback::Fixed(1.0),
};
pub const EPS0: Param = Param {
    name: "eps0",
    about: "added to the regressor's squared length, to damp learning from small signals",
    unit: Unit::Number,
    range: (0.001, 15.0),
    default: Fallback::Fixed(0.1),
};
pub const S: Param = Param {
    name: "s",
    about: "the queue that counts as 1 in the estimator; rounded to a power of two",
    unit: Unit::Packets,
    range: (1.0, 32_768.0),
    default: Fallback::Derived("the power of two nearest the target", |settings| {
        settings.get(&TARGET).log2().round().exp2()
    }),
};
const SAMPLE_RATE: Param = sampled::sample_rate(Fallback::Derived(
    "160Hz, or 16 samples in the time that the link sends s packets if that is more",
    |settings| (16.0 * sampled::packet_rate(settings) / settings.get(&S)).max(160.0),
));

const SCALED_TARGET: Register = Register::new(0, "r", 19, "Q3.16", "target / s");
const SHIFT: Register = Register::new(2, "s_shift", 4, "integer", "s = 2^s_shift");
const STEP: Register = Register::new(3, "g", 17, "Q1.16", "g");
const DAMPING: Register = Register::new(4, "eps0", 24, "Q4.20", "eps0");

const Y_LIMITED: Bin = Bin::new(3, "scaled queue saturated");
const GAIN_LIMITED: Bin = Bin::new(4, "learning gain saturated");
const RESIDUAL_LIMITED: Bin = Bin::new(5, "residual saturated");

/// q/s needs only 16 bits after the point, and the core keeps no more.
const MAX_Y: Value = Value::from_bits((8 << 20) - 16);
const MAX_RESIDUAL: Value = Value::from_bits((8 << 20) - 1);
const MAX_GAIN: Value = Value::from_bits((512 << 20) - 1);

/// The start and the limits of one estimate.
#[derive(Clone)]
struct Estimate {
    initial: Value,
    low: (Value, Bin),
    high: (Value, Bin),
}

/// Of the estimates.
pub const NAMES: [&str; 3] = ["a", "b", "c"];

/// a, b and c. Dropping shortens the queue, so b is negative; its upper limit keeps the law's
/// divisor from zero.
const ESTIMATES: [Estimate; 3] = [
    Estimate {
        initial: Value::lit("0.1"),
        low: (Value::lit("-2"), Bin::new(6, "a clamped at -2")),
        high: (Value::lit("2"), Bin::new(7, "a clamped at 2")),
    },
    Estimate {
        initial: Value::lit("-0.0625"),
        low: (Value::lit("-8"), Bin::new(8, "b clamped at -8")),
        high: (Value::lit("-0.0625"), Bin::new(9, "b clamped at -1/16")),
    },
    Estimate {
        initial: Value::lit("0.1"),
        low: (Value::lit("-0.9"), Bin::new(10, "c clamped at -0.9")),
        high: (Value::lit("0.9"), Bin::new(11, "c clamped at 0.9")),
    },
];

pub const MVAC: Algorithm = Algorithm {
    name: "mvac",
    about: "minimum variance adaptive control: learns a model of the queue as it runs",
    params: &[TARGET, G, EPS0, S, SAMPLE_RATE, ECN],
    registers: &[SCALED_TARGET, MARKING, SHIFT, STEP, DAMPING, SEED],
    configure,
    model: || Box::<Sampled<Mvac>>::default(),
    on_arrival: DECISIONS,
    bins: &[
        sampled::AT_ZERO,
        sampled::AT_ONE,
        sampled::BETWEEN,
        Y_LIMITED,
        GAIN_LIMITED,
        RESIDUAL_LIMITED,
        ESTIMATES[0].low.1,
        ESTIMATES[0].high.1,
        ESTIMATES[1].low.1,
        ESTIMATES[1].high.1,
        ESTIMATES[2].low.1,
        ESTIMATES[2].high.1,
    ],
    directed,
    average: sampled::SAMPLE,
    detail: Probe::whole("fold of a, b, c and the residual"),
    update_clocks: 196,
    ..DROPTAIL
};

fn configure(settings: &Settings, config: &mut Config) -> Result<()> {
    let shift = settings.get(&S).log2().round();
    // The estimator sees queues up to 8*s, and must see well past the target.
    if settings.get(&TARGET) > 4.0 * shift.exp2() {
        return Err(Error::input(format!(
            "s: {} is too small for a target of {}; its nearest power of two must be at least a quarter of that",
            settings.show(&S),
            settings.show(&TARGET)
        )));
    }
    sampled::configure(settings, config, &TARGET, &SAMPLE_RATE);
    config.set(SHIFT, shift as u64);
    config.rounded(&S, shift.exp2());
    config.set_fixed(SCALED_TARGET, &TARGET, 16 - shift as i32);
    config.set_fixed(MARKING, &ECN, 0);
    config.set_fixed(STEP, &G, 16);
    config.set_fixed(DAMPING, &EPS0, 20);
    Ok(())
}

/// With g near 2 each step overshoots, and this cycle of queues pumps the estimates to their far
/// limits.
fn directed() -> Vec<Beat> {
    let values = [
        (SCALED_TARGET, 100 << 9),
        (SHIFT, 7),
        (STEP, 131_006),
        (DAMPING, 104_858),
    ];
    sampled::directed(
        &values,
        [315, 1024, 0]
            .into_iter()
            .cycle()
            .take(200)
            .map(|packets| (packets, 0)),
    )
}

/// The product, rounded to nearest.
fn times(left: Value, right: Value) -> Value {
    Value::from_bits((left.to_bits() * right.to_bits() + (1 << 19)) >> 20)
}

fn dot(left: [Value; 3], right: [Value; 3]) -> Value {
    left.into_iter()
        .zip(right)
        .map(|(left, right)| times(left, right))
        .sum()
}

fn from_q16(registers: &Registers, register: Register) -> Value {
    Value::from_bits(i64::from(registers.get(register)) << 4)
}

fn limited(value: Value, low: Value, high: Value, bin: Bin, bins: &mut Bins) -> Value {
    bins.note(bin, value < low || value > high);
    value.clamp(low, high)
}

#[derive(Clone)]
struct Mvac {
    /// (a, b, c)
    theta: [Value; 3],
    /// (-y1, p1, e1)
    phi: [Value; 3],
}

impl Default for Mvac {
    fn default() -> Self {
        Self {
            theta: ESTIMATES.map(|estimate| estimate.initial),
            phi: [Value::ZERO; 3],
        }
    }
}

impl Mvac {
    /// theta += k*phi, with k = g*(y - phi.theta)/(eps0 + phi.phi) rounded towards zero.
    fn learn(&mut self, registers: &Registers, y: Value, bins: &mut Bins) {
        let miss = times(dot(self.theta, self.phi) - y, from_q16(registers, STEP));
        let norm = Value::from_bits(registers.get(DAMPING).into()) + dot(self.phi, self.phi);
        // The norm is zero only while eps0 is, as after reset.
        let size = miss.abs().checked_div(norm).unwrap_or(Value::MAX);
        let size = limited(size, Value::ZERO, MAX_GAIN, GAIN_LIMITED, bins);
        let gain = if miss < 0 { size } else { -size };
        for ((theta, signal), Estimate { low, high, .. }) in
            self.theta.iter_mut().zip(self.phi).zip(ESTIMATES)
        {
            let moved = *theta + times(gain, signal);
            bins.note(low.1, moved < low.0);
            bins.note(high.1, moved > high.0);
            *theta = moved.clamp(low.0, high.0);
        }
    }
}

impl ControlLaw for Mvac {
    fn sample(&mut self, registers: &Registers, packets: u16, bins: &mut Bins) {
        let y = limited(
            Value::from_num(packets) >> registers.get(SHIFT),
            Value::ZERO,
            MAX_Y,
            Y_LIMITED,
            bins,
        );
        let r = from_q16(registers, SCALED_TARGET);
        self.learn(registers, y, bins);

        // e = y - phi.theta with the new theta.
        let residual = limited(
            y - dot(self.theta, self.phi),
            Value::from_num(-8),
            MAX_RESIDUAL,
            RESIDUAL_LIMITED,
            bins,
        );

        // p = (r + a*y - c*(y - r))/b, with both signs turned so that the divisor is positive.
        let [a, b, c] = self.theta;
        let excess = times(a, -y) + times(c, y - r) - r;
        self.phi = [-y, sampled::clamp(excess / -b, Value::ONE, bins), residual];
    }

    fn inspect(&self) -> Vec<(&'static str, f64)> {
        NAMES
            .into_iter()
            .zip(self.theta.map(Value::to_num))
            .collect()
    }

    fn outcome(&self) -> (Probability, u32) {
        let bits = |value: Value| value.to_bits() as u32 & 0xff_ffff;
        let ([a, b, c], [_, p, e]) = (self.theta.map(bits), self.phi.map(bits));
        (
            Probability::from_num(self.phi[1]),
            a ^ b << 8 ^ c.rotate_left(16) ^ e << 4 ^ p << 28,
        )
    }
}
