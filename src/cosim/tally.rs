//! Counts of what a core decided.

use serde::{Deserialize, Serialize};

use crate::aqm::{Algorithm, Beat, Cause, Decision, Response, Verdict};

const CODES: usize = 32;

/// How often each decision fell on arrivals and on departures.
#[derive(Debug, Clone, Default)]
pub struct Tally {
    /// Beats of every kind.
    pub beats: u64,
    arrivals: [u64; CODES],
    departures: [u64; CODES],
    /// Of the departures, those that are discards to a core that evicts.
    discards: u64,
}

/// Decisions by verdict.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Verdicts {
    /// Packets let through unchanged.
    pub pass: u64,
    /// Marks.
    pub mark: u64,
    /// Drops.
    pub drop: u64,
}

/// Marks and drops by cause.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Causes {
    /// By the control law.
    pub early: u64,
    /// Past a hard threshold.
    pub forced: u64,
    /// For lack of room.
    pub overflow: u64,
}

impl Tally {
    #[inline]
    pub fn count(&mut self, beat: &Beat, response: &Response) {
        self.beats += 1;
        if !beat.has(Beat::WRITE | Beat::RESET) {
            self.arrivals[usize::from(response.arrival.0) % CODES] +=
                u64::from(beat.has(Beat::ARRIVAL));
            if beat.has(Beat::DEPARTURE) {
                self.departures[usize::from(response.departure.0) % CODES] += 1;
                self.discards += u64::from(beat.discards());
            }
        }
    }

    /// A discard is answered with a pass, but is no decision: its eviction was the drop.
    fn departures(&self, algorithm: &Algorithm) -> [u64; CODES] {
        let mut counts = self.departures;
        if algorithm.has_flow_queues() {
            let passes = &mut counts[usize::from(Decision::PASS.0)];
            *passes = passes.saturating_sub(self.discards);
        }
        counts
    }

    /// Adds the counts of `algorithm`'s decisions. Departures that it ignores are none.
    pub fn add_to(&self, algorithm: &Algorithm, verdicts: &mut Verdicts, causes: &mut Causes) {
        for (code, departures) in self.departures(algorithm).into_iter().enumerate() {
            let departures = if algorithm.on_departure.is_empty() {
                0
            } else {
                departures
            };
            let (decision, count) = (Decision(code as u8), self.arrivals[code] + departures);
            *match decision.verdict() {
                Verdict::Pass => &mut verdicts.pass,
                Verdict::Mark => &mut verdicts.mark,
                Verdict::Drop => &mut verdicts.drop,
            } += count;
            match decision.cause() {
                Cause::None => {}
                Cause::Early => causes.early += count,
                Cause::Forced => causes.forced += count,
                Cause::Overflow => causes.overflow += count,
            }
        }
    }

    /// How many packets arrived.
    pub fn packets(&self) -> u64 {
        self.arrivals.iter().sum()
    }

    /// How many decisions `algorithm` made.
    pub fn decisions(&self, algorithm: &Algorithm) -> u64 {
        let mut verdicts = Verdicts::default();
        self.add_to(algorithm, &mut verdicts, &mut Causes::default());
        verdicts.total()
    }

    /// Each decision that applies to `algorithm`, in words, with its count.
    pub fn outcomes(&self, algorithm: &Algorithm) -> Vec<(String, u64)> {
        let sides = [
            ("arrival", algorithm.on_arrival, &self.arrivals),
            (
                "departure",
                algorithm.on_departure,
                &self.departures(algorithm),
            ),
        ];
        let rows = sides.into_iter().flat_map(|(side, decisions, counts)| {
            decisions.iter().map(move |decision| {
                (
                    format!("{side}: {decision}"),
                    counts[usize::from(decision.0) % CODES],
                )
            })
        });
        rows.collect()
    }
}

impl Verdicts {
    /// All the decisions.
    pub fn total(&self) -> u64 {
        self.pass + self.mark + self.drop
    }
}
