//! Random legal parameters, with their extremes.

use rand::{Rng, RngExt};

use crate::aqm::{Algorithm, Buffer, Config, Link, MAX_BYTES, MAX_PACKETS, Param, Settings, Unit};

/// A number from `low` to `high`, equally likely in each decade.
pub fn spread(random: &mut impl Rng, low: f64, high: f64) -> f64 {
    (low * (high / low).powf(random.random())).clamp(low, high)
}

fn random_value(param: &Param, default: f64, random: &mut impl Rng) -> f64 {
    let (low, high) = param.range;
    let value = match random.random_range(0..10) {
        _ if matches!(param.unit, Unit::Switch | Unit::Choice(_)) => random.random_range(low..high + 1.0).floor(),
        0 => low,
        1 => high,
        2 | 3 if low < 0.0 => random.random_range(low..=high),
        2 | 3 => spread(random, if low > 0.0 { low } else { high * 1e-6 }, high),
        _ => default * spread(random, 0.25, 4.0),
    };
    (if param.is_whole() { value.round() } else { value }).clamp(low, high)
}

/// Settings that `algorithm` accepts, on a random link.
pub fn random_config(algorithm: &'static Algorithm, random: &mut impl Rng) -> Config {
    loop {
        let buffer = match random.random_range(0..4) {
            0 => Buffer::Bytes(spread(random, 3e3, f64::from(MAX_BYTES)) as u32),
            1 => Buffer::Packets(spread(random, 1.0, f64::from(MAX_PACKETS)) as u32),
            _ => Buffer::Packets(spread(random, 8.0, 300.0) as u32),
        };
        let link = Link { rate: spread(random, 1e3, 4e11), buffer, mean_packet: random.random_range(64..=1500) };
        let mut settings = Settings::new(algorithm, link);
        for param in algorithm.params {
            if random.random_ratio(2, 3) {
                let value = random_value(param, settings.get(param), random);
                let mut changed = settings.clone();
                let set = changed.set(param.name, &param.show(value, settings.counts_bytes()));
                if set.is_ok() && changed.configure().is_ok() {
                    settings = changed;
                }
            }
        }
        if let Ok(config) = settings.configure() {
            return config;
        }
    }
}
