//! The sizes of transfers, in bytes.

use std::path::Path;
use std::sync::Arc;

use rand::{Rng, RngExt};
use rand_distr::Exp1;

use super::lines::{Lines, excerpt};
use super::stored::Stored;
use crate::{Error, Result, units};

const MAX_POINTS: usize = 1 << 20;

/// A distribution of sizes.
#[derive(Debug, Clone, PartialEq)]
pub enum TransferSizes {
    /// All have this size.
    Fixed(f64),
    /// A heavy tail.
    Pareto {
        /// The mean size.
        mean: f64,
        /// The tail's exponent, above 1.
        shape: f64,
    },
    /// Sizes, each with the share of transfers that are no larger. Straight lines join them, the
    /// first share is 0 and the last is 1.
    Cdf(Arc<[(f64, f64)]>),
}

impl TransferSizes {
    /// The largest size that may be given.
    pub const MAX_BYTES: u64 = 1_000_000_000_000;

    /// Only these sizes, each with its weight. Weights count transfers and need not sum to 1.
    pub fn mix(weights: &[(u64, f64)]) -> Result<Self> {
        let mut weights = weights.to_vec();
        weights.sort_by_key(|(bytes, _)| *bytes);
        let (mut points, mut total) = (Vec::new(), 0.0);
        for (bytes, weight) in weights {
            if !(0.0..=1e18).contains(&weight) {
                return Err(Error::input(format!(
                    "the weight {weight} of size {bytes} is outside 0 to 1e18"
                )));
            }
            points.extend([(bytes as f64, total), (bytes as f64, total + weight)]);
            total += weight;
        }
        if total == 0.0 {
            return Err(Error::input(
                "a mix needs at least one size with a weight above 0",
            ));
        }
        Ok(Self::scaled(&points, total))
    }

    /// Reads a file whose lines each hold a size and the share, or the percentage, of transfers
    /// that are no larger. The first line may be a heading.
    pub fn read_cdf(path: &Path) -> Result<Self> {
        let read = || {
            let mut lines = Lines::open(&Stored::open(path)?)?;
            let (mut points, mut is_first) = (Vec::new(), true);
            while let Some(point) = lines.next_with(|text| {
                let is_heading = std::mem::take(&mut is_first)
                    && text
                        .trim_start_matches('"')
                        .starts_with(char::is_alphabetic);
                (!is_heading).then(|| cdf_point(text, &points)).transpose()
            })? {
                points.extend(point);
            }
            let (Some(&(smallest, _)), Some(&(largest, total))) = (points.first(), points.last())
            else {
                return Err(Error::input("it has no line with a size and a share"));
            };
            // Published files round their last share.
            if ![1.0, 100.0]
                .iter()
                .any(|whole| (total / whole - 1.0).abs() < 1e-3)
            {
                return Err(Error::input(format!(
                    "the last share is {total}; it must be 1, or 100 for percentages"
                )));
            }
            if largest == 0.0 {
                return Err(Error::input("it has no size above 0"));
            }
            points.insert(0, (smallest, 0.0));
            Ok(Self::scaled(&points, total))
        };
        read().map_err(|error| error.at(path.display()))
    }

    fn scaled(points: &[(f64, f64)], total: f64) -> Self {
        Self::Cdf(
            points
                .iter()
                .map(|(bytes, below)| (*bytes, below / total))
                .collect(),
        )
    }

    /// One transfer's size.
    pub fn draw(&self, random: &mut impl Rng) -> f64 {
        match self {
            Self::Fixed(bytes) => *bytes,
            // A Pareto variable is its least value times e^(E/shape), for a standard exponential E.
            Self::Pareto { mean, shape } => {
                mean * ((1.0 - 1.0 / shape) * (random.sample::<f64, _>(Exp1) / shape).exp())
            }
            Self::Cdf(points) => {
                let share: f64 = random.random();
                let upper = points.partition_point(|(_, below)| *below <= share);
                let [(from, below_from), (to, below_to)] = [points[upper - 1], points[upper]];
                from + (to - from) * (share - below_from) / (below_to - below_from)
            }
        }
    }

    /// The mean number of packets of `payload` bytes that a transfer needs.
    pub fn mean_packets(&self, payload: u32) -> f64 {
        let payload = f64::from(payload);
        match self {
            Self::Fixed(bytes) => (bytes / payload).ceil(),
            // The mean is the sum over n of P(more than n packets). Far out, an integral stands in.
            Self::Pareto { mean, shape } => {
                let least = mean * (1.0 - 1.0 / shape) / payload;
                let first = least.ceil();
                let near: f64 = (0..100)
                    .map(|step| (least / (first + f64::from(step))).powf(*shape))
                    .sum();
                let far = first + 99.5;
                first + near + far * (least / far).powf(*shape) / (shape - 1.0)
            }
            Self::Cdf(points) => points
                .windows(2)
                .map(|pair| {
                    (pair[1].1 - pair[0].1) * mean_ceiling(pair[0].0 / payload, pair[1].0 / payload)
                })
                .sum(),
        }
    }
}

/// The mean of `ceil(x)`, and at least 1, for `x` spread evenly between two numbers.
fn mean_ceiling(from: f64, to: f64) -> f64 {
    if to - from > 1000.0 {
        return f64::midpoint(from, to) + 0.5;
    }
    if from.ceil() == to.ceil() {
        return to.ceil().max(1.0);
    }
    // The part up to the first whole number, the whole steps, and the part after the last.
    let (first, last) = (from.ceil(), to.floor());
    let steps = (last - first) * (first + 1.0 + last) / 2.0;
    ((first - from) * first + steps + (to - last) * (last + 1.0)) / (to - from)
}

/// Reads a line that follows `points`.
fn cdf_point(text: &str, points: &[(f64, f64)]) -> Result<(f64, f64)> {
    if points.len() >= MAX_POINTS {
        return Err(Error::input(format!(
            "a distribution has at most {MAX_POINTS} points"
        )));
    }
    let is_separator = |letter: char| letter.is_whitespace() || ",;\"".contains(letter);
    let cells: Vec<&str> = text
        .split(is_separator)
        .filter(|cell| !cell.is_empty())
        .collect();
    let point = match cells[..] {
        [bytes, share] => units::bytes(bytes).ok().zip(units::number(share).ok()),
        _ => None,
    };
    let Some((bytes, share)) = point else {
        return Err(Error::input(format!(
            "`{}` is not a size in bytes and a share, such as `10000 0.15`",
            excerpt(text)
        )));
    };
    let (least_bytes, least_share) = points.last().copied().unwrap_or_default();
    for (what, value, least, most) in [
        ("size", bytes, least_bytes, TransferSizes::MAX_BYTES as f64),
        ("share", share, least_share, 100.1),
    ] {
        if !(least..=most).contains(&value) {
            let [value, least, most] = [value, least, most.floor()].map(units::show_number);
            return Err(Error::input(format!(
                "the {what} {value} is outside {least} to {most}; neither column may fall"
            )));
        }
    }
    Ok((bytes, share))
}
