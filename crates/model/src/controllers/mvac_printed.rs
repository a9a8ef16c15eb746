//! MVAC as its paper prints it, with a parameter for each of our repairs.
//!
//! Without the repairs no word is wide enough for the estimates, so this form has no core. It
//! computes in `f64`, and each of its registers holds a parameter's `f64` bits.

use super::mvac::{self, EPS0, G, MVAC, NAMES, TARGET};
use super::sampled::{self, ControlLaw, MARKING, Probability, Sampled};
use crate::chance::ECN;
use crate::error::Result;
use crate::{
    Algorithm, Bins, Config, Fallback, Param, Probe, Register, Registers, SEED, Settings, Unit,
};

const fn first(name: &'static str, about: &'static str, default: f64) -> Param {
    Param {
        name,
        about,
        unit: Unit::Number,
        range: (-1000.0, 1000.0),
        default: Fallback::Fixed(default),
    }
}

const FIRST: [Param; 3] = [
    first("a", "the first estimate of a", 0.1),
    first("b", "the first estimate of b; `mvac` has -0.0625", 0.2),
    first("c", "the first estimate of c", 0.1),
];
const S: Param = Param {
    about: "the queue that counts as 1 in the estimator; `mvac` has about the target",
    default: Fallback::Fixed(1.0),
    ..mvac::S
};
const CLAMP: Param = Param::switch("clamp", "keep the estimates within `mvac`'s limits", false);
const RESIDUAL: Param = Param::choice(
    "residual",
    "from the previous regressor, or from this sample's `before` or, as in `mvac`, `after` learning",
    &["printed", "before", "after"],
);
const SAMPLE_RATE: Param = sampled::sample_rate(Fallback::Fixed(160.0));

/// The least and the greatest a, b and c of `mvac`.
const LIMITS: [(f64, f64); 3] = [(-2.0, 2.0), (-8.0, -0.0625), (-0.9, 0.9)];
/// A residual that diverges stops here, so that its square stays finite.
const MAX_RESIDUAL: f64 = 1e100;

/// The parameters that the law reads, each in the register of the same place in [`REGISTERS`].
const READ: [Param; 9] = [
    TARGET, G, EPS0, S, CLAMP, RESIDUAL, FIRST[0], FIRST[1], FIRST[2],
];
const REGISTERS: [Register; READ.len() + 2] = {
    let mut registers = [SEED; READ.len() + 2];
    registers[READ.len()] = MARKING;
    let mut place = 0;
    while place < READ.len() {
        let (address, name) = (MARKING.address + 1 + place as u8, READ[place].name);
        registers[place] = Register::new(address, name, 64, "f64", name);
        place += 1;
    }
    registers
};

pub const MVAC_PRINTED: Algorithm = Algorithm {
    name: "mvac_printed",
    about: "MVAC as printed: b starts positive, and nothing is scaled or clamped",
    params: &[
        TARGET,
        G,
        EPS0,
        SAMPLE_RATE,
        FIRST[0],
        FIRST[1],
        FIRST[2],
        S,
        CLAMP,
        RESIDUAL,
        ECN,
    ],
    registers: &REGISTERS,
    configure,
    model: || Box::<Sampled<Printed>>::default(),
    bins: &[],
    directed: Vec::new,
    detail: Probe::UNUSED,
    ..MVAC
};

fn configure(settings: &Settings, config: &mut Config) -> Result<()> {
    sampled::configure(settings, config, &TARGET, &SAMPLE_RATE);
    config.set_fixed(MARKING, &ECN, 0);
    for (param, register) in READ.iter().zip(REGISTERS) {
        config.set(register, settings.get(param).to_bits());
    }
    Ok(())
}

fn dot(left: [f64; 3], right: [f64; 3]) -> f64 {
    left.into_iter().zip(right).map(|(l, r)| l * r).sum()
}

#[derive(Clone, Default)]
struct Printed {
    /// (a, b, c), from the first sample on.
    theta: Option<[f64; 3]>,
    /// (-y1, p1, e1)
    phi: [f64; 3],
    /// `phi` of the sample before.
    previous_phi: [f64; 3],
}

impl ControlLaw for Printed {
    fn sample(&mut self, registers: &Registers, packets: u16, _: &mut Bins) {
        let [target, g, eps0, s, clamp, residual, a, b, c] =
            std::array::from_fn(|place| f64::from_bits(registers.wide(REGISTERS[place])));
        let (y, r) = (f64::from(packets) / s, target / s);
        let (old, phi) = (self.theta.unwrap_or([a, b, c]), self.phi);

        // Equation 5: theta += phi * g*(y - phi.theta)/(eps0 + phi.phi)
        let gain = g * (y - dot(phi, old)) / (eps0 + dot(phi, phi));
        let theta = std::array::from_fn(|index| {
            let (moved, (low, high)) = (old[index] + gain * phi[index], LIMITS[index]);
            if clamp == 0.0 {
                moved
            } else {
                moved.clamp(low, high)
            }
        });
        let predictions = [dot(self.previous_phi, old), dot(phi, old), dot(phi, theta)];
        let error = y - predictions[(residual as usize).min(2)];

        // Equation 15. Where b and the dividend are both zero, nothing is dropped.
        let [a, b, c] = theta;
        let p = ((a - c) * (y - r) + (1.0 + a) * r) / b;
        let p = if p > 0.0 { p.min(1.0) } else { 0.0 };
        *self = Self {
            theta: Some(theta),
            phi: [-y, p, error.clamp(-MAX_RESIDUAL, MAX_RESIDUAL)],
            previous_phi: phi,
        };
    }

    fn inspect(&self) -> Vec<(&'static str, f64)> {
        let theta = self.theta.unwrap_or_default();
        NAMES.into_iter().zip(theta).collect()
    }

    fn outcome(&self) -> (Probability, u32) {
        (Probability::from_num(self.phi[1]), 0)
    }
}
