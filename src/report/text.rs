//! Results for a terminal.

use std::collections::BTreeSet;

use super::{Results, Run, table};
use crate::cosim::Engine;

/// Failures past this many are only counted; the JSON has them all.
const FAILURES_IN_FULL: usize = 10;

fn row<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(String::from).to_vec()
}

fn decisions(runs: &[Run]) -> String {
    let mut rows = vec![row([
        "run",
        "workload",
        "decisions",
        "pass",
        "mark",
        "drop",
        "early",
        "forced",
        "overflow",
        "mismatches",
    ])];
    rows.extend(runs.iter().map(|run| {
        let (verdicts, causes) = (run.verdicts, run.causes);
        let counts =
            [run.decisions, verdicts.pass, verdicts.mark, verdicts.drop, causes.early, causes.forced, causes.overflow];
        let unchecked = run.engine != Engine::Cosim && run.mismatches == 0;
        let mismatches = if unchecked { "-".to_owned() } else { run.mismatches.to_string() };
        [run.title.clone(), run.scenario.clone()]
            .into_iter()
            .chain(counts.map(|count| count.to_string()))
            .chain([mismatches])
            .collect()
    }));
    table(&rows, 2)
}

fn links(runs: &[Run]) -> String {
    let mut rows = vec![row(["run", "link", "queue mean", "queue std", "delay ms", "loss %", "mark %", "util %"])];
    for run in runs {
        for (index, link) in run.measured.iter().flat_map(|measured| measured.links.iter().enumerate()) {
            let figures =
                [link.queue_mean, link.queue_std, link.delay_mean_ms, link.loss_pct, link.mark_pct, link.util_pct];
            rows.push(
                [run.title.clone(), index.to_string()]
                    .into_iter()
                    .chain(figures.map(|figure| format!("{figure:.2}")))
                    .collect(),
            );
        }
    }
    if rows.len() > 1 { format!("\n{}", table(&rows, 1)) } else { String::new() }
}

fn roundings(runs: &[Run]) -> String {
    let lines = runs.iter().filter_map(|run| {
        let rounded =
            run.parameters.iter().filter_map(|p| Some(format!("{} {} to {}", p.name, p.value, p.rounded_to.as_ref()?)));
        let rounded = rounded.collect::<Vec<_>>().join(", ");
        (!rounded.is_empty()).then(|| format!("{}: the hardware rounded {rounded}\n", run.aqm))
    });
    let lines: String = lines.collect::<BTreeSet<_>>().into_iter().collect();
    if lines.is_empty() { lines } else { format!("\n{lines}") }
}

fn failures(runs: &[Run]) -> String {
    let describe = |run: &Run| {
        let unmet: String = run.unmet.iter().map(|check| format!("  {check}\n")).collect();
        let failure = run.failure.as_ref().map_or(String::new(), ToString::to_string);
        format!("\nFAILED {} on {}\n{failure}{unmet}", run.title, run.scenario)
    };
    runs.iter().filter(|run| !run.passed()).take(FAILURES_IN_FULL).map(describe).collect()
}

fn verdict(results: &Results) -> String {
    let runs = &results.runs;
    let decisions: u64 = runs.iter().map(|run| run.decisions).sum();
    let mismatches: u64 = runs.iter().map(|run| run.mismatches).sum();
    match runs.first().map(|run| run.engine) {
        _ if !results.passed => {
            let failed = runs.iter().filter(|run| !run.passed()).count();
            format!("FAILED: {failed} of {} runs, with {mismatches} mismatches in {decisions} decisions", runs.len())
        }
        Some(Engine::Model) => format!("DONE: {decisions} decisions by the golden model; no RTL was checked"),
        Some(Engine::Rtl) => format!("DONE: {decisions} decisions by the RTL; no golden model checked them"),
        _ => format!("PASSED: the RTL matched the golden model on all {decisions} decisions"),
    }
}

/// The whole report, with the verdict last.
pub fn text(results: &Results) -> String {
    let runs = &results.runs;
    format!("{}{}{}{}\n{}\n", decisions(runs), links(runs), roundings(runs), failures(runs), verdict(results))
}
