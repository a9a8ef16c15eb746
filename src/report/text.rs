//! Results for a terminal.

use std::collections::{BTreeSet, HashMap};

use super::behaviour;
use super::claims::Standing;
use super::strength::strength;
use super::study::{BRIEF, Grid, Study, studies};
use super::{Results, Ruling, Run, Silicon, claims, overview, table};
use crate::behaviour::{Topic, by_topic};
use crate::cosim::Engine;
use crate::rtl::Compare;

/// Failures past this many are only counted; the JSON has them all.
const FAILURES_IN_FULL: usize = 10;

/// What each algorithm decided on each workload, summed over sweep points and seeds. The scenarios
/// of a suite count as one workload.
pub(super) fn decisions(results: &Results) -> Grid {
    if is_of_queue(results) {
        return frames(results);
    }
    let suite = format!("{} scenarios", results.scenarios.len());
    let (mut groups, mut places) = (Vec::<([&str; 2], Vec<&Run>)>::new(), HashMap::new());
    for run in &results.runs {
        let names = [
            run.name(),
            if results.scenarios.len() > 1 {
                &suite
            } else {
                &run.scenario
            },
        ];
        let place = *places.entry(names).or_insert(groups.len());
        if place == groups.len() {
            groups.push((names, Vec::new()));
        }
        groups[place].1.push(run);
    }
    let heading = [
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
    ];
    let rows = groups.iter().map(|(names, runs)| {
        let sum = |count: fn(&Run) -> u64| runs.iter().map(|run| count(run)).sum::<u64>();
        let counts: [fn(&Run) -> u64; 7] = [
            |run| run.decisions,
            |run| run.verdicts.pass,
            |run| run.verdicts.mark,
            |run| run.verdicts.drop,
            |run| run.causes.early,
            |run| run.causes.forced,
            |run| run.causes.overflow,
        ];
        let mismatches = match sum(|run| run.mismatches) {
            0 if runs[0].engine != Engine::Cosim => "-".to_owned(),
            count => count.to_string(),
        };
        names
            .map(String::from)
            .into_iter()
            .chain(counts.map(|count| sum(count).to_string()))
            .chain([mismatches])
            .collect()
    });
    Grid {
        rows: std::iter::once(heading.map(String::from).to_vec())
            .chain(rows)
            .collect(),
        text_columns: 2,
    }
}

fn is_of_queue(results: &Results) -> bool {
    !results.runs.is_empty() && results.runs.iter().all(|run| run.queue.is_some())
}

/// What became of the frames in each run of a whole queue.
fn frames(results: &Results) -> Grid {
    let heading = [
        "run",
        "workload",
        "frames",
        "pass",
        "mark",
        "drop",
        "clocks",
        "input stalls",
    ];
    let rows = results.runs.iter().map(|run| {
        let stalls = run.queue.as_ref().map_or(0, |queue| queue.input_stalls);
        let verdicts = &run.verdicts;
        let counts = [
            run.events,
            verdicts.pass,
            verdicts.mark,
            verdicts.drop,
            run.cycles,
            stalls,
        ];
        let names = [run.title.clone(), run.scenario.clone()];
        names
            .into_iter()
            .chain(counts.map(|count| count.to_string()))
            .collect()
    });
    Grid {
        rows: std::iter::once(heading.map(String::from).to_vec())
            .chain(rows)
            .collect(),
        text_columns: 2,
    }
}

fn columns(grid: &Grid) -> String {
    table(&grid.rows, grid.text_columns)
}

fn comparison(study: &Study) -> String {
    let groups: String = [study.groups(), study.transfers()]
        .iter()
        .flatten()
        .filter(|_| study.points().len() == 1)
        .map(|grid| format!("\n{}", columns(grid)))
        .collect();
    let note = study.seeds_note().map(|note| note + "\n");
    format!(
        "{}{}{}",
        columns(&study.comparison(BRIEF)),
        groups,
        note.unwrap_or_default()
    )
}

fn ruling(ruling: &Ruling) -> String {
    let Ruling {
        says,
        measure,
        paper,
        ..
    } = ruling;
    let ours = ruling.evidence();
    let mut text = format!("  {:8} {says} [{measure}]\n", ruling.standing.word());
    for (heading, line) in [("claimed", &**paper), ("ours", &ours)]
        .into_iter()
        .chain(ruling.remarks())
    {
        text += &format!("{:13}{:8} {line}\n", "", format!("{heading}:"));
    }
    text
}

fn rulings_of(results: &Results, scenario: &str) -> String {
    let own = results
        .claims
        .iter()
        .filter(|each| each.scenario == scenario);
    own.map(ruling).collect()
}

/// Each scenario's table and claims. Among several scenarios, claims or a ranking take the place of
/// the tables.
fn findings(results: &Results, silicon: &[Silicon]) -> Vec<String> {
    let studies = studies(results);
    let candidates = overview::candidates(&studies, silicon);
    let mut blocks = Vec::new();
    for study in &studies {
        let claims = rulings_of(results, study.name);
        let heading = format!(
            "{}\n",
            [&study.heading(), study.about()]
                .join(": ")
                .trim_end_matches(": ")
        );
        if studies.len() == 1 {
            blocks.push(comparison(study));
        } else if claims.is_empty() && candidates.is_empty() {
            blocks.push(heading.clone() + &comparison(study));
        }
        if !claims.is_empty() {
            blocks.push(heading + &claims);
        }
    }
    for outline in &results.scenarios {
        let has_study = studies.iter().any(|study| study.name == outline.name);
        if !has_study && !outline.claims.is_empty() {
            blocks.push(format!(
                "{}\n{}",
                outline.name,
                rulings_of(results, &outline.name)
            ));
        }
    }
    if !candidates.is_empty() {
        blocks.push(format!(
            "{}{}\n",
            columns(&overview::grid(&candidates, silicon)),
            overview::METHOD
        ));
    }
    if !results.claims.is_empty() {
        blocks.push(claims::tally(&results.claims) + "\n");
    }
    blocks
}

/// For each comparison of behaviour, its checks by topic and its closed loop.
fn behaviours(runs: &[Run]) -> Vec<String> {
    let mut blocks = Vec::new();
    for (run, comparison) in behaviour::comparisons(runs).filter(|(_, it)| !it.checks.is_empty()) {
        let summary = columns(&behaviour::summary(comparison));
        blocks.push(format!("{} on {}\n{summary}", run.title, run.scenario));
        let topics = by_topic(&comparison.checks).into_iter();
        let closed_loop = topics.filter(|(topic, _)| *topic == Topic::ClosedLoop);
        let grids = closed_loop.filter_map(|(topic, all)| behaviour::single_figures(topic, &all));
        blocks.extend(grids.map(|grid| columns(&grid)));
        blocks.extend(behaviour::fitted(comparison).map(|note| note + "\n"));
    }
    blocks
}

/// The first rounding of each parameter; a sweep can hold many.
fn roundings(
    Results {
        runs, scenarios, ..
    }: &Results,
) -> String {
    let mut seen = BTreeSet::new();
    let lines = runs.iter().filter_map(|run| {
        let fresh = run
            .parameters
            .iter()
            .filter(|p| p.rounded_to.is_some() && seen.insert((run.name(), &p.name)));
        let rounded = fresh.filter_map(|p| {
            Some(format!(
                "{} {} to {}",
                p.name,
                p.value,
                p.rounded_to.as_ref()?
            ))
        });
        let rounded = rounded.collect::<Vec<_>>().join(", ");
        (!rounded.is_empty()).then(|| format!("{}: the hardware rounded {rounded}\n", run.name()))
    });
    match lines.collect::<String>() {
        lines if lines.is_empty() || scenarios.len() <= 1 => lines,
        _ => "The hardware rounded some parameters; --json and --html show them.\n".to_owned(),
    }
}

/// A failed run in full.
pub(super) fn failure(run: &Run) -> String {
    let unmet: String = run
        .unmet
        .iter()
        .map(|check| format!("  {check}\n"))
        .collect();
    let failure = run
        .failure
        .as_ref()
        .map_or(String::new(), ToString::to_string);
    format!("FAILED {} on {}\n{failure}{unmet}", run.title, run.scenario)
}

/// The verdict on results that passed. Only decisions that were compared count as a match.
fn what_ran(results: &Results, caveat: &str) -> String {
    let ran = |engine| results.runs.iter().any(|run| run.engine == engine);
    let [compared, by_model, by_rtl] =
        [Engine::Cosim, Engine::Model, Engine::Rtl].map(|engine| results.decisions_by(engine));
    if !ran(Engine::Cosim) {
        return match (ran(Engine::Rtl), ran(Engine::Model)) {
            (false, _) => {
                format!("DONE: {by_model} decisions by the golden model; no RTL was checked")
            }
            (true, false) => {
                format!("DONE: {by_rtl} decisions by the RTL; no golden model checked them")
            }
            (true, true) => format!(
                "DONE: {by_rtl} decisions by the RTL and {by_model} by golden models, each alone"
            ),
        };
    }
    let extent = match compared {
        0 => "on every event, none of which asks for a decision".to_owned(),
        _ => format!("on all {compared} decisions"),
    };
    let mut line = format!("PASSED: the RTL matched the golden model {extent}{caveat}");
    if ran(Engine::Rtl) {
        line += &format!("; no golden model checked another {by_rtl}");
    }
    line
}

/// One line that says how it went, and what was checked.
pub(super) fn verdict(results: &Results) -> String {
    let runs = &results.runs;
    if let Some(line) = behaviour::verdict(results) {
        return line;
    }
    let (decisions, mismatches) = (results.decisions(), results.mismatches());
    let failed = runs.iter().filter(|run| !run.passed()).count();
    let broken = results
        .claims
        .iter()
        .find(|ruling| ruling.breaks_a_requirement());
    let unchecked = match runs.iter().find_map(|run| run.compare) {
        Some(Compare::Decisions) => "; probes were not compared",
        Some(Compare::Verdicts) => "; only verdicts were compared",
        Some(Compare::All | Compare::Behaviour) | None => "",
    };
    let line = match broken {
        _ if failed > 0 && is_of_queue(results) => {
            format!(
                "FAILED: the queue broke a rule in {failed} of {} runs",
                runs.len()
            )
        }
        _ if failed > 0 => {
            let noun = if mismatches == 1 {
                "mismatch"
            } else {
                "mismatches"
            };
            format!(
                "FAILED: {failed} of {} runs, with {mismatches} {noun} in {decisions} decisions",
                runs.len()
            )
        }
        Some(ruling) if ruling.standing == Standing::NotTested => {
            format!(
                "FAILED: a required claim was not tested: {:.200}",
                ruling.says
            )
        }
        Some(ruling) => format!(
            "FAILED: a required claim does not hold: {:.200}",
            ruling.says
        ),
        _ if is_of_queue(results) => format!(
            "PASSED: the queue kept the rules of AXI-Stream and of frames on all {decisions} frames; no golden model checked its drops"
        ),
        None => what_ran(results, unchecked),
    };
    results
        .shard
        .as_ref()
        .map_or(line.clone(), |shard| format!("{line} ({shard})"))
}

/// The whole report, with the verdict last. `silicon` puts each algorithm's size and speed beside
/// its behaviour.
pub fn text(results: &Results, silicon: &[Silicon]) -> String {
    let mut blocks = vec![
        columns(&decisions(results)),
        roundings(results),
        strength(&results.runs),
    ];
    blocks.extend(behaviours(&results.runs));
    blocks.extend(findings(results, silicon));
    blocks.extend(
        results
            .runs
            .iter()
            .filter(|run| !run.passed())
            .take(FAILURES_IN_FULL)
            .map(failure),
    );
    let unchecked = results.unchecked().into_iter();
    blocks.push(
        unchecked
            .map(|part| format!("Not checked: {part}\n"))
            .collect(),
    );
    blocks.push(verdict(results) + "\n");
    blocks.retain(|block| !block.is_empty());
    // A name from a user's file must not steer the terminal.
    blocks
        .join("\n")
        .replace(|c: char| c.is_control() && c != '\n', " ")
}
