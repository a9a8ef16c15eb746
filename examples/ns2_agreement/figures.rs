//! What is compared with ns-2, and how closely.

use aqm_cosim::Engine;
use serde::Deserialize;

use crate::case::{Case, stored};

const SEEDS: [u64; 3] = [1, 2, 3];

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Figures {
    pub queue_mean: f64,
    pub loss_pct: f64,
    pub mark_pct: f64,
    pub util_pct: f64,
}

impl Figures {
    /// The mean of one run for each seed.
    pub fn mean(run: impl Fn(u64) -> Self) -> Self {
        let runs = SEEDS.map(run);
        let mean =
            |figure: fn(&Self) -> f64| runs.iter().map(figure).sum::<f64>() / runs.len() as f64;
        Self {
            queue_mean: mean(|run| run.queue_mean),
            loss_pct: mean(|run| run.loss_pct),
            mark_pct: mean(|run| run.mark_pct),
            util_pct: mean(|run| run.util_pct),
        }
    }

    /// This simulator's figures.
    pub fn ours(case: &Case) -> Self {
        Self::mean(|seed| {
            let link = case.run_here(Engine::Model, seed);
            let [queue_mean, loss_pct, mark_pct, util_pct] =
                ["queue_mean", "loss_pct", "ce_pct", "util_pct"]
                    .map(|key| link[key].as_f64().unwrap());
            Self {
                queue_mean,
                loss_pct,
                mark_pct,
                util_pct,
            }
        })
    }

    /// The names of the figures that are too far from those of `ns2`.
    pub fn misses(&self, ns2: &Self) -> Vec<&'static str> {
        let checks = [
            (
                "queue",
                self.queue_mean - ns2.queue_mean,
                (0.05 * ns2.queue_mean).max(2.0),
            ),
            (
                "loss",
                self.loss_pct - ns2.loss_pct,
                (0.1 * ns2.loss_pct).max(0.3),
            ),
            (
                "marks",
                self.mark_pct - ns2.mark_pct,
                (0.1 * ns2.mark_pct).max(0.3),
            ),
            ("utilisation", self.util_pct - ns2.util_pct, 2.0),
        ];
        checks
            .into_iter()
            .filter(|(_, error, allowed)| error.abs() > *allowed)
            .map(|(name, ..)| name)
            .collect()
    }
}

/// The stored rows with ns-2's figures. RED's byte mode has no counterpart here.
pub fn comparable() -> Vec<(Case, Figures)> {
    stored::<Case>()
        .into_iter()
        .zip(stored())
        .filter(|(case, _)| !case.byte_mode)
        .collect()
}
