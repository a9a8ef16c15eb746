//! Results for a terminal.

use std::collections::HashMap;

use super::behaviour;
use super::claims::Standing;
use super::strength::strength;
use super::study::{BRIEF, Grid, MARKS, Study, lookup, studies};
use super::{Ranking, Results, Ruling, Run, Silicon, claims, overview, ranked, rounding, table};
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
    counts_grid(&heading, rows)
}

/// Each row names a run and its workload, and then has counts.
fn counts_grid(heading: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Grid {
    let heading = heading.iter().map(|title| title.to_string()).collect();
    Grid {
        rows: std::iter::once(heading).chain(rows).collect(),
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
    counts_grid(&heading, rows)
}

fn columns(grid: &Grid) -> String {
    table(&grid.rows, grid.text_columns)
}

/// The usual table, without a column of marks that would hold only zeros.
fn brief(study: &Study) -> Grid {
    let has_marks = |link: &usize| {
        let mut marks = study.cases.iter().filter_map(|it| lookup(it, *link, MARKS));
        marks.any(|share| share.mean > 0.0)
    };
    let mut shown = BRIEF.to_vec();
    if !study.links().iter().any(has_marks) {
        shown.retain(|column| *column != MARKS);
    }
    study.comparison(&shown)
}

/// A ranking takes the place of the usual tables, unless it is empty.
fn comparison(study: &Study, ranking: Option<&Ranking>) -> String {
    let grids = match ranking.and_then(|ranking| ranked::grid(ranking, study)) {
        Some(grid) => vec![Some(grid)],
        None if study.points().len() > 1 => vec![Some(brief(study))],
        None => vec![Some(brief(study)), study.groups(), study.transfers()],
    };
    let tables: Vec<String> = grids.iter().flatten().map(columns).collect();
    let conclusions = ranking.map_or(Vec::new(), |ranking| ranked::conclusions(ranking, study));
    let notes = study.seeds_note().into_iter().chain(conclusions);
    tables.join("\n") + &notes.map(|note| note + "\n").collect::<String>()
}

/// One line for a claim that holds. Any other has its figures too, and takes a line more for
/// whatever does not fit.
fn ruling(ruling: &Ruling) -> String {
    const COLUMNS: usize = 80;
    let remarks = ruling.remarks().filter(|(heading, _)| *heading != "cause");
    let remarks = remarks.map(|(heading, text)| format!("{heading}: {text}"));
    let mut text = format!("  {:7} {}", ruling.standing.word(), ruling.says);
    if ruling.standing == Standing::Holds {
        text.extend(remarks.map(|remark| format!("; {remark}")));
        return text + "\n";
    }
    text.extend(ruling.remarks.cause.map(|it| format!(" ({})", it.words())));
    let figures = [
        format!("claimed: {} [{}]", ruling.paper, ruling.measure),
        format!("ours: {}", ruling.evidence()),
    ];
    let mut used = COLUMNS;
    for part in figures.into_iter().chain(remarks) {
        let fits = used + 2 + part.len() <= COLUMNS;
        let gap = if fits { "; " } else { "\n          " };
        used = if fits { used } else { 0 } + gap.len() + part.len();
        text += &(gap.to_owned() + &part);
    }
    text + "\n"
}

fn rulings_of(results: &Results, scenario: &str) -> String {
    let own = results
        .claims
        .iter()
        .filter(|each| each.scenario == scenario);
    own.map(ruling).collect()
}

/// Each scenario's claims and then its table, which so stays on the screen with the verdict. Among
/// several scenarios, claims or an overview take the place of tables that were not asked for.
fn findings(results: &Results, silicon: &[Silicon]) -> Vec<String> {
    let studies = studies(results);
    let candidates = overview::candidates(&studies, silicon);
    let ranking = results.ranking.as_ref();
    let mut tally = (!results.claims.is_empty()).then(|| claims::tally(&results.claims) + "\n");
    let mut blocks = Vec::new();
    for study in &studies {
        let claims = rulings_of(results, study.name);
        let heading = [&study.heading(), study.about()].join(": ");
        let heading = format!("{}\n", heading.trim_end_matches(": "));
        if studies.len() == 1 {
            if !claims.is_empty() {
                // The rest of the tally counts remarks that stand just above it.
                let counts = tally.take().unwrap_or_default();
                let counts = counts.lines().next().unwrap_or_default();
                blocks.push(format!("{heading}{claims}{counts}\n"));
            }
            blocks.push(comparison(study, ranking));
        } else if ranking.is_some() || (claims.is_empty() && candidates.is_empty()) {
            blocks.push(heading + &claims + &comparison(study, ranking));
        } else if !claims.is_empty() {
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
    blocks.extend(tally);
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

/// Whether these are scenarios that ran without a fault, whose counts of decisions add little to
/// their figures. A whole queue's counts have its stalls, which the figures lack.
fn figures_say_enough(results: &Results) -> bool {
    let has_figures = !results.scenarios.is_empty() && !results.cases.is_empty();
    has_figures && !is_of_queue(results) && results.runs.iter().all(Run::passed)
}

/// The whole report, with the verdict last. `silicon` puts each algorithm's size and speed beside
/// its behaviour.
pub fn text(results: &Results, silicon: &[Silicon]) -> String {
    let mut blocks = Vec::new();
    if !figures_say_enough(results) {
        blocks.push(columns(&decisions(results)));
    }
    blocks.push(strength(&results.runs));
    blocks.extend(behaviours(&results.runs));
    blocks.extend(findings(results, silicon));
    let last = blocks.pop().unwrap_or_default();
    blocks.push(last + &rounding::notes(results));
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
