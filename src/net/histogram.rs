//! The distribution of a delay, in bounded memory.

use crate::units::{MILLISECOND, Picos};

/// Each doubling has 2^7 bins, so a bin's middle is within 0.4% of all that it holds.
const FINE: u32 = 7;
/// The most points in [`Histogram::distribution`].
const CURVE_POINTS: u64 = 200;

#[derive(Default)]
pub struct Histogram {
    bins: Vec<u64>,
    count: u64,
    sum: u128,
    least: Picos,
    most: Picos,
}

pub(super) fn milliseconds(picos: f64) -> f64 {
    picos / MILLISECOND as f64
}

/// `part / whole`, or 0 if there is no whole: JSON has no NaN.
pub(super) fn ratio(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}

impl Histogram {
    #[inline(always)]
    pub fn add(&mut self, value: Picos, times: u64) {
        let shift = (value | 1 << FINE).ilog2() - FINE;
        let bin = ((shift as usize) << FINE) + (value >> shift) as usize;
        if bin >= self.bins.len() {
            self.extend_to(bin);
        }
        self.bins[bin] += times;
        self.least = if self.count == 0 {
            value
        } else {
            self.least.min(value)
        };
        self.most = self.most.max(value);
        self.count += times;
        self.sum += u128::from(value) * u128::from(times);
    }

    #[cold]
    fn extend_to(&mut self, bin: usize) {
        self.bins.resize(bin + 1, 0);
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn mean_ms(&self) -> f64 {
        milliseconds(ratio(self.sum as f64, self.count as f64))
    }

    pub fn max_ms(&self) -> f64 {
        milliseconds(self.most as f64)
    }

    /// The least value that `percent` of all values do not exceed.
    pub fn percentile_ms(&self, percent: u64) -> f64 {
        let rank = (self.count * percent).div_ceil(100);
        self.cumulative()
            .find(|&(_, seen)| seen >= rank)
            .map_or(0.0, |(value, _)| value)
    }

    /// Milliseconds, each with the share of values at or below it. The tail keeps its detail.
    pub fn distribution(&self) -> Vec<(f64, f64)> {
        let mut kept = 0;
        let worth_keeping = |&(_, seen): &(f64, u64)| {
            let keep = kept == 0
                || seen - kept >= (self.count / CURVE_POINTS).min((self.count - kept) / 4);
            kept = if keep { seen } else { kept };
            keep
        };
        self.cumulative()
            .filter(worth_keeping)
            .map(|(value, seen)| (value, seen as f64 / self.count as f64))
            .collect()
    }

    /// The middle of each bin in use, in milliseconds, with the count up to and including it.
    fn cumulative(&self) -> impl Iterator<Item = (f64, u64)> + '_ {
        self.bins
            .iter()
            .enumerate()
            .filter(|(_, count)| **count != 0)
            .scan(0, |seen, (bin, count)| {
                let shift = (bin >> FINE).saturating_sub(1);
                let middle = (((bin - (shift << FINE)) as u64) << shift) + (1 << shift >> 1);
                *seen += count;
                Some((
                    milliseconds(middle.clamp(self.least, self.most) as f64),
                    *seen,
                ))
            })
    }
}

/// The mean absolute difference between successive delays.
#[derive(Default)]
pub struct Jitter {
    pub previous: Option<Picos>,
    pub sum: u128,
    pub steps: u64,
}

impl Jitter {
    #[inline]
    pub fn add(&mut self, delay: Picos) {
        if let Some(previous) = self.previous.replace(delay) {
            self.sum += u128::from(delay.abs_diff(previous));
            self.steps += 1;
        }
    }

    pub fn mean_ms(&self) -> f64 {
        milliseconds(ratio(self.sum as f64, self.steps as f64))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(64))]
        #[test]
        fn percentiles_are_within_the_stated_error(
            raw in prop::collection::vec((any::<u64>(), 1u32..64), 1..600),
            percent in 1u64..=100,
        ) {
            let mut values: Vec<u64> = raw.into_iter().map(|(bits, shift)| bits >> shift).collect();
            let mut histogram = Histogram::default();
            values.iter().for_each(|&value| histogram.add(value, 1));
            values.sort_unstable();
            let exact = milliseconds(values[(values.len() * percent as usize).div_ceil(100) - 1] as f64);
            prop_assert!((histogram.percentile_ms(percent) - exact).abs() <= exact * 0.004);
            let curve = histogram.distribution();
            prop_assert!(curve.is_sorted_by(|a, b| a.0 <= b.0 && a.1 < b.1));
            prop_assert_eq!(curve[curve.len() - 1].1, 1.0);
        }
    }
}
