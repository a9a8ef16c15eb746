//! A comparison of behaviour as tables and curves, for the terminal and the page alike.

use super::names::distinct;
use super::plot::{Axis, Dot, Figure, Panel};
use super::results::Results;
use super::run::Run;
use super::study::Grid;
use crate::behaviour::{Check, Comparison, Standing, Topic, by_topic};
use crate::units::show_number;

const LEGEND: [&str; 3] = ["the RTL", "clearly outside the band", "the model's band"];
const RTL: usize = 0;
const OUTSIDE: usize = 1;
const MODEL: usize = 2;

/// The runs that compared behaviour.
pub(super) fn comparisons(runs: &[Run]) -> impl Iterator<Item = (&Run, &Comparison)> {
    runs.iter()
        .filter_map(|run| Some((run, run.behaviour.as_ref()?)))
}

fn tolerance(comparison: &Comparison) -> String {
    format!("{}%", show_number(100.0 * comparison.tolerance))
}

/// The last line of a report, if behaviour was compared.
pub(super) fn verdict(results: &Results) -> Option<String> {
    let runs = &results.runs;
    let (first, comparison) = comparisons(runs).next()?;
    let failed = comparisons(runs).find(|(_, comparison)| !comparison.passed());
    if let Some((run, comparison)) = failed {
        let first = &comparison.differences[0];
        return Some(format!("FAILED against {}: {first}", run.title));
    }
    let model = match comparisons(runs).count() {
        1 => first.title.clone(),
        count => format!("its model in {count} comparisons"),
    };
    let checks: usize = comparisons(runs).map(|(_, it)| it.checks.len()).sum();
    let decisions: u64 = comparisons(runs).map(|(run, _)| run.decisions).sum();
    let tolerance = tolerance(comparison);
    results.passed.then(|| {
        format!(
            "PASSED: the RTL behaves like {model}, within {tolerance}, in {checks} checks on \
             {decisions} decisions"
        )
    })
}

/// How the model had to be changed for the RTL to pass, if at all.
pub(super) fn fitted(comparison: &Comparison) -> Option<String> {
    (!comparison.fitted.is_empty()).then(|| {
        format!(
            "The RTL agrees with a model in which {}. That is within the tolerance of {}.",
            comparison.fitted.join("; "),
            tolerance(comparison)
        )
    })
}

fn grid<const N: usize>(heading: [&str; N], rows: impl Iterator<Item = [String; N]>) -> Grid {
    let rows = std::iter::once(heading.map(String::from)).chain(rows);
    Grid {
        rows: rows.map(Vec::from).collect(),
        text_columns: 1,
    }
}

/// How many checks of each topic agree.
pub(super) fn summary(comparison: &Comparison) -> Grid {
    let row = |(topic, checks): (Topic, Vec<&Check>)| {
        let count = |standing| {
            let standings = checks.iter().map(|check| check.judgement.standing);
            standings.filter(|it| *it == standing).count().to_string()
        };
        [
            topic.title().to_owned(),
            count(Standing::Agrees),
            count(Standing::Differs),
            count(Standing::Unclear),
        ]
    };
    let rows = by_topic(&comparison.checks).into_iter().map(row);
    grid(["checks of", "agree", "differ", "unclear"], rows)
}

/// The checks of a topic that lie on no curve.
pub(super) fn single_figures(topic: Topic, checks: &[&Check]) -> Option<Grid> {
    let row = |check: &&Check| {
        let (judgement, show) = (check.judgement, |value| check.quantity.show(value));
        [
            check.place.curve.clone(),
            show(judgement.core),
            show(judgement.model),
            format!("±{}", show(judgement.allowed)),
            judgement.samples.to_string(),
            judgement.standing.word().to_owned(),
        ]
    };
    let rows = checks.iter().filter(|it| it.place.at.is_none()).map(row);
    let grid = grid(
        [topic.title(), "RTL", "model", "allowed", "samples", ""],
        rows,
    );
    (grid.rows.len() > 1).then_some(grid)
}

fn panel(curve: &str, checks: &[&Check]) -> Option<Panel> {
    let on_curve = checks.iter().filter(|check| check.place.curve == curve);
    let points = on_curve.filter_map(|check| Some((check.place.at.as_ref()?, *check)));
    let points: Vec<_> = points.collect();
    let ((x_title, _), first) = points.first()?;
    let (mut band, mut line, mut dots) = (Vec::new(), Vec::new(), Vec::new());
    for ((_, x), Check { judgement, .. }) in &points {
        let low = (judgement.model - judgement.allowed).max(0.0);
        band.push((*x, low, judgement.model + judgement.allowed));
        line.push((*x, judgement.core));
        let differs = judgement.standing == Standing::Differs;
        dots.push(Dot {
            at: (*x, judgement.core),
            error: (0.0, 0.0),
            colour: if differs { OUTSIDE } else { RTL },
            name: None,
        });
    }
    let tops = band.iter().map(|(.., high)| *high);
    let heights = tops.chain(line.iter().map(|(_, y)| *y));
    let x = Axis::from_zero(x_title, line.iter().map(|(x, _)| *x));
    let y = Axis::from_zero(first.quantity.unit(), heights);
    Some(Panel {
        bands: vec![(MODEL, band)],
        lines: vec![(RTL, line)],
        dots,
        ..Panel::new(curve, x, y)
    })
}

/// The RTL's curves of one topic, over the model's band.
pub(super) fn curves(checks: &[&Check]) -> Option<Figure> {
    let names = distinct(checks.iter().map(|check| check.place.curve.as_str()));
    let panels = names.into_iter().filter_map(|curve| panel(curve, checks));
    let panels: Vec<Panel> = panels.collect();
    (!panels.is_empty()).then(|| Figure {
        columns: panels.len().min(3),
        height: if panels.len() > 2 { 240 } else { 320 },
        panels,
        legend: LEGEND.map(String::from).to_vec(),
    })
}
