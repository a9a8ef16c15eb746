//! Every key of a scenario, declared once. An algorithm declares its own parameters.

mod published;
mod traffic;

pub use published::{claim, figure};
pub use traffic::{generator, group, onoff, replay, tcp, web};

use super::key::Absent::{Is, Means, Required};
use super::key::{Key, Kind};

pub mod top {
    use super::*;

    pub const VERSION: Key = Key::new(
        "version",
        Kind::Count(1, 1),
        Is("1"),
        "the version of this format",
    );
    pub const ABOUT: Key = Key::new(
        "about",
        Kind::Text,
        Means("none"),
        "one line for lists and reports",
    );
    pub const AQM: Key = Key::new(
        "aqm",
        Kind::Algorithms,
        Is(crate::aqm::DEFAULT_NAME),
        "the algorithms to compare",
    );
    pub const DURATION: Key = Key::new(
        "duration",
        Kind::Time,
        Means("until every source ends"),
        "simulated time, with the warm-up",
    );
    pub const WARMUP: Key = Key::new(
        "warmup",
        Kind::Time,
        Is("0s"),
        "time left out of the metrics",
    );
    pub const LINKS: Key = Key::new(
        "links",
        Kind::List(link::ALL),
        Required,
        "link n joins router n to router n + 1",
    );
    pub const TRAFFIC: Key = Key::new("traffic", Kind::Sources, Required, "groups of flows");
    pub const SLOTTED: Key = Key::new(
        "slotted",
        Kind::Map(slotted::ALL),
        Means("a network"),
        "a slotted queue, in place of duration, warmup, links and traffic",
    );
    pub const SEED: Key = Key::new("seed", Kind::Count(0, u64::MAX), Is("1"), "the first seed");
    pub const SEEDS: Key = Key::new(
        "seeds",
        Kind::Seeds,
        Is("1"),
        "runs of each case, with seeds counting up",
    );
    pub const SWEEP: Key = Key::new("sweep", Kind::Sweep, Means("none"), "keys to vary");
    pub const SERIES_POINTS: Key = Key::new(
        "series_points",
        Kind::Count(0, 100_000),
        Means("1000; fewer past 200 cases"),
        "the most points in each time series",
    );
    pub const SHOW_LINKS: Key = Key::new(
        "show_links",
        Kind::Several("a link's index"),
        Means("all"),
        "the links in tables and plots",
    );
    pub const CLAIMS: Key = Key::new(
        "claims",
        Kind::List(claim::ALL),
        Means("none"),
        "statements to test on the results",
    );
    pub const STATE_SERIES: Key = Key::new(
        "state_series",
        Kind::Switch,
        Is("false"),
        "add the model's inner values to the series",
    );
    pub const PAPER: Key = Key::new(
        "paper",
        Kind::Text,
        Means("none"),
        "the publication that it repeats; a page gathers its scenarios",
    );
    pub const FIGURES: Key = Key::new(
        "figures",
        Kind::List(figure::ALL),
        Means("none"),
        "plots and tables for the page",
    );

    pub const ALL: &[Key] = &[
        VERSION,
        ABOUT,
        AQM,
        DURATION,
        WARMUP,
        LINKS,
        TRAFFIC,
        SLOTTED,
        SEED,
        SEEDS,
        SWEEP,
        SERIES_POINTS,
        STATE_SERIES,
        SHOW_LINKS,
        CLAIMS,
        PAPER,
        FIGURES,
    ];
}

pub mod algorithm {
    use super::*;

    pub const NAME: Key = Key::new("name", Kind::Text, Required, "the algorithm");
    pub const LABEL: Key = Key::new(
        "label",
        Kind::Text,
        Means("its name"),
        "tells two settings of one algorithm apart",
    );
}

pub mod link {
    use super::*;

    pub const RATE: Key = Key::new(
        "rate",
        Kind::Rate(crate::aqm::Link::RATES.0, crate::aqm::Link::RATES.1),
        Means("a trace's mean; else required"),
        "capacity",
    );
    pub const TRACE: Key = Key::new(
        "trace",
        Kind::Text,
        Means("none"),
        "a Mahimahi file of the times at which it may send",
    );
    pub const DELAY: Key = Key::new("delay", Kind::Time, Is("0s"), "one-way propagation delay");
    pub const BUFFER: Key = Key::new("buffer", Kind::Buffer, Is("100"), "what the queue holds");
    pub const AT: Key = Key::new("at", Kind::Time, Required, "when the capacity changes");
    pub const NEW_RATE: Key = Key {
        absent: Required,
        ..RATE
    }
    .or("0bps");
    pub const CHANGE: &[Key] = &[AT, NEW_RATE];
    pub const CHANGES: Key = Key::new(
        "rate_changes",
        Kind::List(CHANGE),
        Means("none"),
        "later capacities, in order; 0bps is an outage",
    );
    pub const PERIOD: Key = Key::new(
        "rate_period",
        Kind::Time,
        Means("none"),
        "rate and rate_changes repeat this often",
    );

    pub const ALL: &[Key] = &[RATE, DELAY, BUFFER, CHANGES, PERIOD, TRACE];
}

pub mod slotted {
    use super::*;

    pub const ARRIVAL: Key = Key::new(
        "arrival",
        Kind::Number(0.0, 1.0),
        Required,
        "chance of an arrival in a slot",
    );
    pub const DEPARTURE: Key = Key::new(
        "departure",
        Kind::Number(0.0, 1.0),
        Required,
        "chance of a departure in a slot",
    );
    pub const BUFFER: Key = Key::new(
        "buffer",
        Kind::Count(1, 65_535),
        Required,
        "packets that the queue holds",
    );
    pub const SLOTS: Key = Key::new(
        "slots",
        Kind::Count(1, 8_000_000_000),
        Required,
        "slots, with the warm-up",
    );
    pub const WARMUP: Key = Key::new(
        "warmup",
        Kind::Count(0, u64::MAX),
        Means("a tenth of slots"),
        "slots left out of the metrics",
    );

    pub const ALL: &[Key] = &[ARRIVAL, DEPARTURE, BUFFER, SLOTS, WARMUP];
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::key::Absent;

    fn row(key: &Key) -> String {
        let default = match key.absent {
            Absent::Required => "required".to_owned(),
            Absent::Is(text) => format!("`{text}`"),
            Absent::Means(words) => words.to_owned(),
        };
        format!(
            "| `{}` | {} | {} | {default} |\n",
            key.name,
            key.about,
            key.allowed()
        )
    }

    #[test]
    fn the_manual_has_every_table() {
        let manual = include_str!("../../../docs/scenarios.md");
        let sections = [
            top::ALL,
            link::ALL,
            group::ALL,
            tcp::ALL,
            web::ALL,
            generator::ALL,
            onoff::ALL,
            replay::ALL,
            slotted::ALL,
            claim::ALL,
            figure::ALL,
        ];
        let tables = sections.map(|keys| keys.iter().map(row).collect::<String>());
        let missing: Vec<&str> = tables
            .iter()
            .map(String::as_str)
            .filter(|table| !manual.contains(table))
            .collect();
        assert!(
            missing.is_empty(),
            "docs/scenarios.md lacks these rows:\n{}",
            missing.join("\n")
        );
    }
}
