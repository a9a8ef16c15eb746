//! Running sums at a link, and copies of them at even steps. Any mean is a difference of two
//! copies.

use crate::aqm::queue::NEVER;
use crate::units::Picos;

/// Sums from time 0. The wide ones are integrals over picoseconds, and are exact.
#[derive(Debug, Clone, Copy, Default)]
pub struct Totals {
    pub time: Picos,
    pub queue: u128,
    pub queue_squared: u128,
    pub average: u128,
    pub probability: u128,
    /// Of the bits per second being sent.
    pub sending: u128,
    /// The sum of the departures' delays.
    pub delay: u128,
    pub arrivals: u64,
    /// Of the arrivals.
    pub offered_bytes: u64,
    pub departures: u64,
    pub early_drops: u64,
    pub overflow_drops: u64,
    pub marks: u64,
    /// Departures with CE set, by whichever queue.
    pub ce: u64,
}

impl Totals {
    /// What was added since `earlier`.
    pub fn since(&self, earlier: &Self) -> Self {
        Self {
            time: self.time - earlier.time,
            queue: self.queue - earlier.queue,
            queue_squared: self.queue_squared - earlier.queue_squared,
            average: self.average - earlier.average,
            probability: self.probability - earlier.probability,
            sending: self.sending - earlier.sending,
            delay: self.delay - earlier.delay,
            arrivals: self.arrivals - earlier.arrivals,
            offered_bytes: self.offered_bytes - earlier.offered_bytes,
            departures: self.departures - earlier.departures,
            early_drops: self.early_drops - earlier.early_drops,
            overflow_drops: self.overflow_drops - earlier.overflow_drops,
            marks: self.marks - earlier.marks,
            ce: self.ce - earlier.ce,
        }
    }

    /// The mean over time of one of the integrals.
    pub fn mean(&self, integral: u128) -> f64 {
        super::histogram::ratio(integral as f64, self.time as f64)
    }

    /// The departures' mean delay, in picoseconds.
    pub fn mean_delay(&self) -> f64 {
        super::histogram::ratio(self.delay as f64, self.departures as f64)
    }
}

/// At most `capacity` steps. When a run outlasts them, the step doubles.
pub(super) struct History {
    pub step: Picos,
    capacity: usize,
    /// The first is at time 0.
    copies: Vec<Totals>,
}

impl History {
    pub fn new(step: Picos, capacity: usize) -> Self {
        Self {
            step,
            capacity,
            copies: vec![Totals::default()],
        }
    }

    /// When the next copy is due.
    pub fn due(&self) -> Picos {
        if self.capacity == 0 {
            NEVER
        } else {
            self.step.saturating_mul(self.copies.len() as u64)
        }
    }

    /// Keeps a copy if one is due.
    pub fn offer(&mut self, totals: &Totals) {
        if totals.time == self.due() {
            self.copies.push(*totals);
            if self.copies.len() > self.capacity {
                self.copies = self.copies.iter().step_by(2).copied().collect();
                self.step *= 2;
            }
        }
    }

    /// What each step added. The last step runs until `end`, and can be shorter.
    pub fn steps(&self, end: &Totals) -> Vec<Totals> {
        let ends = self.copies[1..].iter().chain([end]);
        let steps = self
            .copies
            .iter()
            .zip(ends)
            .map(|(start, end)| end.since(start));
        steps
            .filter(|step| step.time > 0)
            .take(self.capacity)
            .collect()
    }
}
