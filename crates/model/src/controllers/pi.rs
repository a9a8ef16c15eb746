//! The proportional-integral controller (Hollot, Misra, Towsley and Gong, 2001).

use fixed::types::I24F40;

use super::sampled::{self, ControlLaw, MARKING, Probability, Sampled, TARGET, TARGET_PACKETS};
use crate::chance::{DECISIONS, ECN};
use crate::error::{Error, Result};
use crate::{
    Algorithm, Bins, Config, DROPTAIL, Fallback, Param, Probe, Register, Registers, SEED, Settings,
    Unit,
};

const PUBLISHED_A: f64 = 1.822e-5;
const PUBLISHED_B: f64 = 1.816e-5;

const A: Param = Param {
    name: "a",
    about: "gain on this sample's error, per packet",
    unit: Unit::Number,
    range: (0.0, 0.05),
    default: Fallback::Derived(
        "1.822e-5, scaled down for a buffer over 800 packets; or 1822/1816 of a given b",
        |settings| {
            PUBLISHED_A
                * settings
                    .given(&B)
                    .map_or(sampled::gain_share(settings), |b| b / PUBLISHED_B)
        },
    ),
};
const B: Param = Param {
    name: "b",
    about: "gain on the previous sample's error; a - b is the integral gain",
    unit: Unit::Number,
    range: (0.0, 0.05),
    default: Fallback::Derived("1816/1822 of a", |settings| {
        settings.get(&A) / PUBLISHED_A * PUBLISHED_B
    }),
};
const SAMPLE_RATE: Param = sampled::sample_rate(Fallback::Derived(
    "170Hz, or 4 samples in the time that a full buffer drains if that is more",
    |settings| (4.0 * sampled::packet_rate(settings) / settings.link.buffer_packets()).max(170.0),
));

const PROPORTIONAL: Register = Register::new(2, "proportional", 36, "Q0.40", "b");
const INTEGRAL: Register = Register::new(3, "integral", 36, "Q0.40", "a - b");

pub const PI: Algorithm = Algorithm {
    name: "pi",
    about: "proportional-integral control of the sampled queue",
    params: &[TARGET, A, B, SAMPLE_RATE, ECN],
    registers: &[TARGET_PACKETS, MARKING, PROPORTIONAL, INTEGRAL, SEED],
    configure,
    model: || Box::<Sampled<Pi>>::default(),
    on_arrival: DECISIONS,
    bins: &[sampled::AT_ZERO, sampled::AT_ONE, sampled::BETWEEN],
    average: sampled::SAMPLE,
    detail: Probe::whole("low 32 bits of the Q1.40 probability"),
    update_clocks: 23,
    ..DROPTAIL
};

fn configure(settings: &Settings, config: &mut Config) -> Result<()> {
    let (a, b) = (settings.get(&A), settings.get(&B));
    if b > a {
        return Err(Error::input(format!(
            "b: {} is above a ({}), which would steer the queue away from the target; it may be at most that",
            settings.show(&B),
            settings.show(&A)
        )));
    }
    sampled::configure(settings, config, &TARGET, &SAMPLE_RATE);
    config.set_fixed(TARGET_PACKETS, &TARGET, 0);
    config.set_fixed(MARKING, &ECN, 0);
    config.set_fixed(PROPORTIONAL, &B, 40);
    // a - b is 300 times smaller than either, so it is rounded on its own.
    let integral = I24F40::from_num(a - b);
    config.set(INTEGRAL, integral.to_bits() as u64);
    config.rounded(&A, (I24F40::from_num(b) + integral).to_num());
    Ok(())
}

#[derive(Clone, Default)]
struct Pi {
    probability: I24F40,
    previous: u16,
}

impl ControlLaw for Pi {
    fn sample(&mut self, registers: &Registers, packets: u16, bins: &mut Bins) {
        let gain = |register| I24F40::from_bits(registers.wide(register) as i64);
        // p += b*(q - q_prev) + (a - b)*(q - target), exactly, in Q.40.
        let change = i64::from(packets) - i64::from(self.previous);
        let step =
            gain(PROPORTIONAL) * change + gain(INTEGRAL) * sampled::error(registers, packets);
        self.probability = sampled::clamp(self.probability + step, I24F40::ONE, bins);
        self.previous = packets;
    }

    fn outcome(&self) -> (Probability, u32) {
        (
            Probability::from_num(self.probability),
            self.probability.to_bits() as u32,
        )
    }
}
