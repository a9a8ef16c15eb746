//! Random legal parameters, with their extremes.

use super::random::Random;
use crate::{Algorithm, Buffer, Config, Link, MAX_BYTES, MAX_PACKETS, Param, Settings, Unit};

/// Tries at a link on which the parameters can be set, before an algorithm counts as having none.
const MOST_LINKS: usize = 10_000;

fn random_value(param: &Param, default: f64, random: &mut Random) -> f64 {
    let (low, high) = param.range;
    let value = match random.below(10) {
        _ if matches!(param.unit, Unit::Switch | Unit::Choice(_)) => {
            random.between(low, high + 1.0).floor()
        }
        0 => low,
        1 => high,
        2..=4 if low < 0.0 || high <= 0.0 => random.between(low, high),
        2..=4 => random.spread(if low > 0.0 { low } else { high * 1e-6 }, high),
        _ => default * random.spread(0.25, 4.0),
    };
    // A backlog can only equal a threshold that is a whole number.
    let whole = param.is_whole() || (param.unit == Unit::Level && random.one_in(2));
    (if whole { value.round() } else { value }).clamp(low, high)
}

fn random_link(random: &mut Random) -> Link {
    let buffer = match random.below(4) {
        0 => Buffer::Bytes(random.spread(3e3, f64::from(MAX_BYTES)) as u32),
        1 => Buffer::Packets(random.spread(1.0, f64::from(MAX_PACKETS)) as u32),
        _ => Buffer::Packets(random.spread(8.0, 300.0) as u32),
    };
    let rate = if random.one_in(2) {
        random.spread(1e3, 4e11)
    } else {
        random.spread(1e6, 1e9)
    };
    Link {
        rate,
        buffer,
        mean_packet: random.between(64.0, 1501.0) as u32,
    }
}

/// Settings that `algorithm` accepts, on a random link, unless it refuses every try.
pub fn random_config(algorithm: &'static Algorithm, random: &mut Random) -> Option<Config> {
    (0..MOST_LINKS).find_map(|_| {
        let mut settings = Settings::new(algorithm, random_link(random));
        for param in algorithm.params {
            if !random.one_in(3) {
                let value = random_value(param, settings.get(param), random);
                let mut changed = settings.clone();
                let set = changed.set(param.name, &param.show(value, settings.counts_bytes()));
                if set.is_ok() && (changed.configure().is_ok() || settings.configure().is_err()) {
                    settings = changed;
                }
            }
        }
        settings.configure().ok()
    })
}
