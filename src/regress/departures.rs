//! A mistake in a row that the stress cannot show, since it sends departures to every core.

use crate::aqm::{Algorithm, Buffer, Decision, Link, Settings, Unit};

const LINK: Link = Link {
    rate: 10e6,
    buffer: Buffer::Packets(100),
    mean_packet: 1000,
};

/// Whether `algorithm` declares that it signals on departures, but asks a queue for them neither
/// by default nor with any one parameter changed.
pub fn never_asks_for_departures(algorithm: &'static Algorithm) -> bool {
    if algorithm
        .on_departure
        .iter()
        .all(|each| *each == Decision::PASS)
    {
        return false;
    }
    let defaults = Settings::new(algorithm, LINK);
    let mut trials = vec![defaults.clone()];
    for param in algorithm.params {
        let texts = match param.unit {
            Unit::Choice(names) => names.iter().map(|name| (*name).to_owned()).collect(),
            _ => vec![
                param.show(param.range.0, false),
                param.show(param.range.1, false),
            ],
        };
        for text in texts {
            let mut changed = defaults.clone();
            if changed.set(param.name, &text).is_ok() {
                trials.push(changed);
            }
        }
    }
    let mut configs = trials
        .iter()
        .filter_map(|settings| settings.configure().ok())
        .peekable();
    configs.peek().is_some() && configs.all(|config| !config.departures)
}
