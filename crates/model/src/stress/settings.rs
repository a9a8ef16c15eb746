//! Random legal parameters, with their extremes.

use super::dice::Dice;
use crate::{Algorithm, Buffer, Config, Link, MAX_BYTES, MAX_PACKETS, Param, Settings, Unit};

/// Tries at a link on which the parameters can be set, before an algorithm counts as having none.
const MOST_LINKS: usize = 10_000;

fn random_value(param: &Param, default: f64, dice: &mut Dice) -> f64 {
    let (low, high) = param.range;
    let value = match dice.below(10) {
        _ if matches!(param.unit, Unit::Switch | Unit::Choice(_)) => {
            dice.between(low, high + 1.0).floor()
        }
        0 => low,
        1 => high,
        2..=4 if low < 0.0 || high <= 0.0 => dice.between(low, high),
        2..=4 => dice.spread(if low > 0.0 { low } else { high * 1e-6 }, high),
        _ => default * dice.spread(0.25, 4.0),
    };
    // A backlog can only equal a threshold that is a whole number.
    let whole = param.is_whole() || (param.unit == Unit::Level && dice.one_in(2));
    (if whole { value.round() } else { value }).clamp(low, high)
}

fn random_link(dice: &mut Dice) -> Link {
    let buffer = match dice.below(4) {
        0 => Buffer::Bytes(dice.spread(3e3, f64::from(MAX_BYTES)) as u32),
        1 => Buffer::Packets(dice.spread(1.0, f64::from(MAX_PACKETS)) as u32),
        _ => Buffer::Packets(dice.spread(8.0, 300.0) as u32),
    };
    let rate = if dice.one_in(2) {
        dice.spread(1e3, 4e11)
    } else {
        dice.spread(1e6, 1e9)
    };
    Link {
        rate,
        buffer,
        mean_packet: dice.between(64.0, 1501.0) as u32,
    }
}

/// Settings that `algorithm` accepts, on a random link, unless it refuses every try.
pub fn random_config(algorithm: &'static Algorithm, dice: &mut Dice) -> Option<Config> {
    (0..MOST_LINKS).find_map(|_| {
        let mut settings = Settings::new(algorithm, random_link(dice));
        for param in algorithm.params {
            if !dice.one_in(3) {
                let value = random_value(param, settings.get(param), dice);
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
