//! A model's inner values at the end of each step of a link's series.

use std::collections::BTreeMap;

use crate::aqm::queue::NEVER;
use crate::units::Picos;

/// Each value with its name.
pub(super) type Reading = Vec<(&'static str, f64)>;

/// At most `capacity` steps. When a run outlasts them the step doubles, as that of the series does.
pub(super) struct StateLog {
    due: Picos,
    step: Picos,
    capacity: usize,
    readings: Vec<Reading>,
}

impl StateLog {
    pub fn new(step: Picos, capacity: usize) -> Self {
        Self {
            due: if capacity == 0 { NEVER } else { step },
            step,
            capacity,
            readings: Vec::new(),
        }
    }

    /// When the current step ends.
    #[inline]
    pub fn due(&self) -> Picos {
        self.due
    }

    /// Gives `reading` to every step that has ended by `now`.
    #[cold]
    pub fn record(&mut self, now: Picos, reading: &Reading) {
        while self.due <= now && self.due != NEVER {
            self.readings.push(reading.clone());
            if self.readings.len() == self.capacity {
                self.readings = self.readings.iter().skip(1).step_by(2).cloned().collect();
                self.step = self.step.saturating_mul(2);
            }
            self.due = self.step.saturating_mul(self.readings.len() as u64 + 1);
        }
    }

    /// A column of `points` for each value, in a run that ends at `end` with `last`.
    pub fn columns(
        &mut self,
        end: Picos,
        last: &Reading,
        points: usize,
    ) -> BTreeMap<String, Vec<f64>> {
        if self.capacity == 0 {
            return BTreeMap::new();
        }
        self.record(end.saturating_sub(1), last);
        self.readings.resize(points, last.clone());
        let column = |(place, (name, _)): (usize, &(&str, f64))| {
            let values = self.readings.iter().map(|reading| reading[place].1);
            (name.to_string(), values.collect())
        };
        last.iter().enumerate().map(column).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_that_outlasts_its_points_keeps_the_end_of_each_longer_step() {
        let mut log = StateLog::new(10, 4);
        for now in 1..95 {
            log.record(now, &vec![("time", now as f64)]);
        }
        let columns = log.columns(95, &vec![("time", 95.0)], 3);
        assert_eq!(columns["time"], [40.0, 80.0, 95.0]);
    }
}
