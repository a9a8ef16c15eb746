//! Each golden model and its floating-point reference get the same events. `--nocapture` shows the
//! errors.

use aqm_model::{Beat, Config, Decide, Verdict};
use rand::{RngExt, SeedableRng};
use rand_distr::{Distribution, Poisson};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::reference::{Laq, Mvac, Period, Pi, Reference, Rem};
use aqm_model::testing::{beat, config, model};

const CASES: u64 = 100;
const SAMPLES: usize = 3000;
/// What the link of [`config`] sends.
const PACKETS_PER_SECOND: f64 = 1250.0;

/// One random set-up.
struct Case {
    random: Random,
    buffer: u16,
    target: f64,
    /// Packets that the link sends in a period.
    capacity: f64,
}

impl Case {
    /// Within a factor of `spread` of `usual`.
    fn near(&mut self, usual: f64, spread: f64) -> f64 {
        usual * spread.powf(self.random.random_range(-1.0..1.0))
    }

    fn config(&self, name: &str, params: &[(&str, f64)]) -> Config {
        let shared = [
            ("target", self.target),
            ("sample_rate", PACKETS_PER_SECOND / self.capacity),
        ];
        let texts: Vec<_> = shared
            .iter()
            .chain(params)
            .map(|(name, value)| (*name, value.to_string()))
            .collect();
        let texts: Vec<_> = texts
            .iter()
            .map(|(name, text)| (*name, text.as_str()))
            .collect();
        config(name, self.buffer.into(), &texts).unwrap()
    }

    /// Runs a queue on the model's decisions, under a load that changes now and then.
    fn run(&mut self, config: &Config, reference: &mut impl Reference, errors: &mut Errors) {
        let mut model = model(config, self.random.random());
        let (mut queue, mut load, mut credit) = (0, 1.5, 0.0);
        for _ in 0..SAMPLES {
            if self.random.random_ratio(1, 400) {
                load = self.random.random_range(0.7..2.5);
            }
            let arrivals: f64 = Poisson::new(load * self.capacity)
                .unwrap()
                .sample(&mut self.random);
            let mut drops = 0.0;
            for _ in 0..arrivals as u32 {
                let full = if queue == self.buffer { Beat::FULL } else { 0 };
                match model
                    .decide(&beat(Beat::ARRIVAL | full, queue))
                    .arrival
                    .verdict()
                {
                    Verdict::Drop => drops += 1.0,
                    _ => queue += 1,
                }
            }
            credit = f64::fract(credit) + self.capacity;
            queue = queue.saturating_sub(credit as u16);

            let expected = reference.sample(Period {
                arrivals,
                drops,
                queue: queue.into(),
            });
            model.decide(&beat(Beat::TICK, queue));
            let response = model.decide(&beat(Beat::COMMIT, 0));
            assert_eq!(response.average, u32::from(queue) << 16);
            let error = (response.real_probability() - expected).abs();
            errors.probability = errors.probability.max(error);
            errors.mean += error / (CASES as f64 * SAMPLES as f64);
            errors.unclamped += usize::from(0.0 < expected && expected < 1.0);
            if let Some(smoothed) = reference.smoothed() {
                errors.smoothed = errors
                    .smoothed
                    .max((f64::from(response.detail) / 65_536.0 - smoothed).abs());
            }
        }
    }
}

#[derive(Debug, Default)]
struct Errors {
    /// The worst error in the probability.
    probability: f64,
    /// The mean error in the probability.
    mean: f64,
    /// The worst error in the smoothed measure.
    smoothed: f64,
    unclamped: usize,
}

fn measure<R: Reference>(set_up: impl Fn(&mut Case) -> (Config, R)) -> Errors {
    let mut errors = Errors::default();
    for seed in 0..CASES {
        let mut random = Random::seed_from_u64(seed);
        let buffer = random.random_range(60..1000);
        let target = (f64::from(buffer) * random.random_range(0.25..0.7)).round();
        let mut case = Case {
            capacity: random.random_range(2.0..20.0),
            random,
            buffer,
            target,
        };
        let (config, mut reference) = set_up(&mut case);
        case.run(&config, &mut reference, &mut errors);
    }
    println!("{}: {errors:?}", std::any::type_name::<R>());
    assert!(
        errors.unclamped > CASES as usize * SAMPLES / 3,
        "a clamped probability hides errors: {errors:?}"
    );
    errors
}

#[test]
fn pi_follows_its_equation() {
    let errors = measure(|case| {
        let b = case.near(1.816e-5, 10.0);
        let a = b * (1.0 + case.near(0.0033, 10.0));
        (
            case.config("pi", &[("a", a), ("b", b)]),
            Pi {
                a,
                b,
                target: case.target,
                ..Pi::default()
            },
        )
    });
    assert!(errors.probability < 2e-5, "{errors:?}");
}

#[test]
fn rem_follows_its_equations() {
    let errors = measure(|case| {
        let (gamma, phi, alpha) = (
            case.near(0.003, 10.0),
            1.0 + case.near(0.003, 10.0),
            case.near(0.1, 4.0),
        );
        let reference = Rem {
            gamma,
            phi,
            alpha,
            capacity: case.capacity,
            target: case.target,
            price: 0.0,
        };
        (
            case.config("rem", &[("gamma", gamma), ("phi", phi), ("alpha", alpha)]),
            reference,
        )
    });
    assert!(errors.probability < 4e-5, "{errors:?}");
}

#[test]
fn laq_follows_its_equations() {
    let errors = measure(|case| {
        let (gamma, w_m, m) = (
            case.near(0.05, 3.0),
            case.near(0.1, 8.0),
            case.random.random_range(1..=32),
        );
        let reference = Laq {
            gamma,
            w_m,
            m,
            target: case.target,
            ..Laq::default()
        };
        (
            case.config("laq", &[("gamma", gamma), ("w_m", w_m), ("m", m as f64)]),
            reference,
        )
    });
    assert!(
        errors.probability < 2e-4 && errors.smoothed < 4e-5,
        "{errors:?}"
    );
}

#[test]
fn mvac_follows_its_equations() {
    let errors = measure(|case| {
        let (g, eps0, s) = (
            case.near(0.7, 2.0),
            case.near(0.1, 4.0),
            case.target.log2().round().exp2(),
        );
        (
            case.config("mvac", &[("g", g), ("eps0", eps0), ("s", s)]),
            Mvac::new(g, eps0, s, case.target),
        )
    });
    assert!(
        errors.probability < 2e-3 && errors.mean < 1e-4,
        "{errors:?}"
    );
}
