//! Measures how long a group's transfers take, and how much longer than on an empty path.

use std::collections::BTreeMap;

use super::histogram::{Histogram, milliseconds, ratio};
use super::measured::{Completion, Queries, SizeClass, Slowdown};
use crate::units::{MILLISECOND, Picos};

/// One transfer, at its end or at the run's.
pub(super) struct Transfer {
    pub bytes: u64,
    pub time: Picos,
    /// Picoseconds.
    pub ideal_time: f64,
}

/// A histogram in which a slowdown of 1 counts as a millisecond.
#[derive(Default)]
struct Slowdowns(Histogram);

impl Slowdowns {
    fn add(&mut self, transfer: &Transfer) {
        let slowdown = transfer.time as f64 / transfer.ideal_time;
        self.0.add((slowdown * MILLISECOND as f64) as Picos, 1);
    }

    fn report(&self) -> Slowdown {
        Slowdown {
            mean: self.0.mean_ms(),
            p50: self.0.percentile_ms(50),
            p99: self.0.percentile_ms(99),
        }
    }
}

#[derive(Default)]
struct ClassTally {
    slowdowns: Slowdowns,
    unfinished: u64,
}

#[derive(Default)]
pub(super) struct CompletionTally {
    times: Histogram,
    slowdowns: Slowdowns,
    /// By the most bytes in the class.
    classes: BTreeMap<u64, ClassTally>,
    /// The picoseconds that the unfinished transfers have had, together.
    unfinished_time: f64,
    queries: Histogram,
}

/// The first of 1, 3, 10, 30, 100 and so on that `bytes` does not exceed.
fn class_of(bytes: u64) -> u64 {
    let decade = 10u64.pow(bytes.max(1).ilog10());
    let limits = [1, 3, 10].map(|step| decade.saturating_mul(step));
    limits
        .into_iter()
        .find(|limit| bytes <= *limit)
        .unwrap_or(u64::MAX)
}

impl CompletionTally {
    pub fn finished(&mut self, transfer: Transfer) {
        self.times.add(transfer.time, 1);
        self.slowdowns.add(&transfer);
        self.class(&transfer).slowdowns.add(&transfer);
    }

    pub fn unfinished(&mut self, transfer: Transfer) {
        self.unfinished_time += transfer.time as f64;
        self.class(&transfer).unfinished += 1;
    }

    pub fn answered_query(&mut self, time: Picos) {
        self.queries.add(time, 1);
    }

    fn class(&mut self, transfer: &Transfer) -> &mut ClassTally {
        self.classes.entry(class_of(transfer.bytes)).or_default()
    }

    pub fn report(&self, incast: bool) -> Completion {
        let transfers = self.times.count();
        let unfinished = self.classes.values().map(|class| class.unfinished).sum();
        let total_ms = self.times.mean_ms() * transfers as f64 + milliseconds(self.unfinished_time);
        let class = |(&max_bytes, class): (&u64, &ClassTally)| SizeClass {
            max_bytes,
            transfers: class.slowdowns.0.count(),
            unfinished: class.unfinished,
            slowdown: class.slowdowns.report(),
        };
        Completion {
            transfers,
            mean_ms: self.times.mean_ms(),
            p50_ms: self.times.percentile_ms(50),
            p99_ms: self.times.percentile_ms(99),
            unfinished: Some(unfinished),
            mean_at_least_ms: Some(ratio(total_ms, (transfers + unfinished) as f64)),
            slowdown: (transfers > 0).then(|| self.slowdowns.report()),
            by_size: self.classes.iter().map(class).collect(),
            queries: incast.then(|| Queries {
                answered: self.queries.count(),
                mean_ms: self.queries.mean_ms(),
                p99_ms: self.queries.percentile_ms(99),
            }),
        }
    }
}
