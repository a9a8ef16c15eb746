//! A ranking as a table and a few sentences, for the terminal and the page alike.

use super::names::distinct;
use super::ranking::{Limit, Ranking, short};
use super::study::{FULL, Grid, SLOTTED, Study};
use super::summary::{Case, Estimate};

fn of_study<'a>(ranking: &Ranking, study: &Study<'a>) -> Vec<&'a Case> {
    let order = ranking.order(study.cases.iter().copied());
    order.into_iter().map(|place| study.cases[place]).collect()
}

/// A row for each case that meets the limits, if any does. The metrics that were named come
/// first, and then the usual ones.
pub fn grid(ranking: &Ranking, study: &Study) -> Option<Grid> {
    let cases = of_study(ranking, study);
    let usual: &[&str] = match study.link_count() {
        _ if study.is_slotted() => &["slotted.throughput", "slotted.delay_slots"],
        1 => &[
            "links.0.delay_mean_ms",
            "links.0.loss_pct",
            "links.0.util_pct",
        ],
        _ => &[],
    };
    let metrics = distinct(ranking.metrics().into_iter().chain(usual.iter().copied()));
    let title = |metric: &&str| {
        let mut columns = FULL.iter().chain(SLOTTED);
        let column = columns.find(|(name, _)| *name == short(metric));
        column.map_or(short(metric), |(_, title)| title).to_owned()
    };
    let keys = cases.first()?.point.0.iter().map(|(key, _)| key.clone());
    let mut heading: Vec<String> = keys.chain(["aqm".to_owned()]).collect();
    let text_columns = heading.len();
    heading.extend(metrics.iter().map(title));
    let row = |case: &&Case| {
        let figures = metrics.iter().map(|metric| case.metrics.get(*metric));
        let figures = figures.map(|it| it.map_or("-".to_owned(), Estimate::to_string));
        let values = case.point.0.iter().map(|(_, value)| value.clone());
        values.chain([case.label.clone()]).chain(figures).collect()
    };
    Some(Grid {
        rows: [heading].into_iter().chain(cases.iter().map(row)).collect(),
        text_columns,
    })
}

/// How many cases meet the limits, which is best, and how sure that is: a sentence each.
pub fn conclusions(ranking: &Ranking, study: &Study) -> Vec<String> {
    let cases = of_study(ranking, study);
    let mut sentences = Vec::new();
    if !ranking.limits.is_empty() {
        let limits = Vec::from_iter(ranking.limits.iter().map(Limit::to_string)).join(" and ");
        let (met, all) = (cases.len(), study.cases.len());
        sentences.push(format!("Cases with {limits}: {met} of {all}."));
    }
    let mut figures = cases.iter().filter_map(|case| ranking.sorted_figure(case));
    let (Some(key), Some(best)) = (&ranking.sort, figures.next()) else {
        return sentences;
    };
    let end = if key.highest_first {
        "Highest"
    } else {
        "Lowest"
    };
    let (metric, Case { label, point, .. }) = (short(&key.metric), cases[0]);
    let at = if point.is_empty() { "" } else { " at " };
    sentences.push(format!("{end} {metric}: {label}{at}{point}."));
    let is_close = |it: &Estimate| (it.mean - best.mean).abs() <= it.ci95.hypot(best.ci95);
    if let close @ 1.. = figures.filter(is_close).count() {
        sentences.push(format!(
            "These runs cannot tell it from {close} of the others."
        ));
    }
    sentences
}
