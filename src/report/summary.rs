//! Means over seeds, with their 95% confidence intervals.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Run;
use crate::scenario::{self, Point};
use crate::statistics::{mean, student, variance};

/// The mean of one figure over a case's seeds.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    /// The mean.
    pub mean: f64,
    /// Half the width of its 95% interval, by Student's t; 0 for a single seed.
    pub ci95: f64,
}

/// One algorithm at one sweep point, over all its seeds.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Case {
    /// The scenario.
    pub scenario: String,
    /// The algorithm.
    pub aqm: String,
    /// Its name in the scenario.
    pub label: String,
    /// The sweep point.
    pub point: Point,
    /// The index of its first run.
    pub first_run: usize,
    /// How many runs it has.
    pub seeds: usize,
    /// By dotted name, such as `links.0.queue_mean`. A figure that some seed lacks is left out.
    pub metrics: BTreeMap<String, Estimate>,
}

impl Case {
    /// A metric of one link, by its bare name.
    pub(super) fn of_link(&self, link: usize, name: &str) -> Option<Estimate> {
        self.metrics.get(&format!("links.{link}.{name}")).copied()
    }
}

/// Groups the runs that measured a network. The seeds of a case follow each other.
pub(super) fn cases(runs: &[Run]) -> Vec<Case> {
    let mut cases = Vec::new();
    let mut next = 0;
    for seeds in
        runs.chunk_by(|a, b| (&a.scenario, a.name(), &a.point) == (&b.scenario, b.name(), &b.point))
    {
        let mut samples: BTreeMap<String, Vec<f64>> = BTreeMap::new();
        for (name, value) in seeds
            .iter()
            .filter_map(|run| run.measured.as_ref())
            .flat_map(scenario::metrics)
        {
            samples.entry(name).or_default().push(value);
        }
        samples.retain(|_, values| values.len() == seeds.len());
        if !samples.is_empty() {
            let (first, quantile) = (&seeds[0], student(0.95, seeds.len() - 1));
            cases.push(Case {
                scenario: first.scenario.clone(),
                aqm: first.aqm.clone(),
                label: first.name().to_owned(),
                point: first.point.clone(),
                first_run: next,
                seeds: seeds.len(),
                metrics: samples
                    .into_iter()
                    .map(|(name, values)| (name, estimate(&values, quantile)))
                    .collect(),
            });
        }
        next += seeds.len();
    }
    cases
}

fn estimate(values: &[f64], quantile: f64) -> Estimate {
    if values.iter().all(|value| *value == values[0]) {
        return Estimate {
            mean: values[0],
            ci95: 0.0,
        };
    }
    Estimate {
        mean: mean(values),
        ci95: quantile * (variance(values) / values.len() as f64).sqrt(),
    }
}

/// A figure to about four digits, with no exponent unless it is tiny.
pub(super) fn figure(value: f64) -> String {
    match value.abs() {
        0.0 => "0".to_owned(),
        size if size < 1e-3 => format!("{value:.1e}"),
        _ => format!("{value:.*}", decimals(value)),
    }
}

fn decimals(value: f64) -> usize {
    (3.0 - value.abs().log10().floor()).clamp(0.0, 4.0) as usize
}

impl std::fmt::Display for Estimate {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match figure(self.mean) {
            _ if self.ci95 == 0.0 && self.mean.fract() == 0.0 => write!(out, "{}", self.mean),
            mean if self.ci95 == 0.0 => out.write_str(&mean),
            mean if self.mean.abs() < 1e-3 => write!(out, "{mean} ±{}", figure(self.ci95)),
            mean => write!(out, "{mean} ±{:.*}", decimals(self.mean), self.ci95),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_interval_is_t_standard_errors() {
        // The standard deviation is sqrt(2.5), so the standard error is sqrt(0.5).
        assert_eq!(
            estimate(&[1.0, 2.0, 3.0, 4.0, 5.0], student(0.95, 4)).to_string(),
            "3.000 ±1.963"
        );
        assert_eq!(estimate(&[203.54], student(0.95, 0)).to_string(), "203.5");
    }
}
