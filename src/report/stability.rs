//! The results of `stability`.

use serde::Serialize;

use super::summary::figure;
use super::table::table;
use crate::stability::{Analysis, Routh, Trial, Verdict};
use crate::units::show_number;

#[derive(Debug, Clone, Serialize)]
pub struct StabilityResults {
    schema: u32,
    /// Whether the fluid model is stable, and the simulator too if it ran.
    pub passed: bool,
    #[serde(flatten)]
    analysis: Analysis,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    trials: Vec<Trial>,
}

fn word(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Stable => "stable",
        Verdict::Unstable => "unstable",
        Verdict::Undecided => "undecided",
    }
}

fn routh_word(is_stable: bool) -> &'static str {
    if is_stable { "stable" } else { "unstable" }
}

/// To two digits, since a boundary is no sharper.
fn gain(gamma: f64) -> String {
    let rounded = format!("{gamma:.1e}").parse().unwrap_or(gamma);
    rounded.to_string()
}

fn routh_table(routh: &Routh) -> String {
    let cell = |value: f64| format!("{value:.3}");
    let rows = [
        vec!["  s^3".to_owned(), cell(1.0), cell(routh.a1)],
        vec!["  s^2".to_owned(), cell(routh.a2), cell(routh.a0)],
        vec!["  s^1".to_owned(), cell(routh.l1)],
        vec!["  s^0".to_owned(), cell(routh.a0)],
    ];
    format!(
        "The paper's Routh test, which does not decide the verdict, says {} at a probability of {}:\n{}",
        routh_word(routh.stable),
        figure(routh.probability),
        table(&rows, 1)
    )
}

fn trials_table(trials: &[Trial]) -> String {
    let heading = [
        "trial",
        "fluid model",
        "packets",
        "Routh",
        "gamma",
        "flows",
        "queue",
        "rms error",
        "clamped (%)",
        "loss (%)",
    ];
    let row = |trial: &Trial| {
        let words = [
            trial.place,
            word(trial.fluid),
            word(trial.simulated),
            routh_word(trial.routh_stable),
        ];
        let figures = [
            trial.queue_mean,
            trial.queue_error,
            100.0 * trial.clamped,
            trial.loss_pct,
        ];
        let load = [gain(trial.gamma), trial.flows.to_string()];
        let cells = words.map(String::from).into_iter().chain(load);
        cells.chain(figures.map(figure)).collect()
    };
    let heading = [heading.map(String::from).to_vec()].into_iter();
    let rows: Vec<Vec<String>> = heading.chain(trials.iter().map(row)).collect();
    let decided = trials.iter().filter(|it| it.fluid != Verdict::Undecided);
    let agreed = decided.clone().filter(|it| it.fluid == it.simulated);
    format!(
        "\n{}The packet simulator agrees with {} of the fluid model's {} verdicts.\n",
        table(&rows, 4),
        agreed.count(),
        decided.count()
    )
}

impl StabilityResults {
    /// The first of `trials`, if there are any, is at the load of `analysis`.
    pub fn new(analysis: Analysis, trials: Vec<Trial>) -> Self {
        let simulated = trials.first().map(|trial| trial.simulated);
        let mut verdicts = [analysis.verdict].into_iter().chain(simulated);
        Self {
            schema: 1,
            passed: verdicts.all(|verdict| verdict == Verdict::Stable),
            analysis,
            trials,
        }
    }

    pub fn text(&self) -> String {
        let it = &self.analysis;
        let mut text = format!(
            "LaQ with gamma {}, a target of {} packets and {} samples a second, under {} Reno flows\n\
             On target, each flow has a window of {} packets.\n",
            show_number(it.gamma),
            it.target,
            show_number(it.sample_rate_hz),
            it.flows,
            figure(it.window),
        );
        text += &match it.stable_gammas {
            Some((least, most)) => format!(
                "With these flows, gamma is stable from {} to {}.\n",
                gain(least),
                gain(most)
            ),
            None => "With these flows, no gamma is stable.\n".to_owned(),
        };
        text += &match it.stable_flows {
            Some((fewest, most)) => {
                format!("This gamma is stable with {fewest} to {most} flows.\n")
            }
            None => "No number of flows makes this gamma stable.\n".to_owned(),
        };
        text += &format!("\n{}", routh_table(&it.routh));
        if !self.trials.is_empty() {
            text += &trials_table(&self.trials);
        }
        let verdict = match (it.verdict, self.passed) {
            (Verdict::Stable, true) => "STABLE",
            (Verdict::Stable, false) => {
                "UNSTABLE in the packet simulator, though stable in the fluid model"
            }
            (Verdict::Unstable, _) => "UNSTABLE: the queue or the probability will keep swinging",
            (Verdict::Undecided, _) => {
                "UNDECIDED: at so low a gain the senders' timeouts decide, and the fluid model has none"
            }
        };
        format!("{text}\n{verdict}\n")
    }
}
