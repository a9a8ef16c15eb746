//! Tests each claim of a scenario on the means of its cases.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::summary::{Case, Estimate, figure};
use crate::scenario::{Cause, Claim, Outline, Point, Reference, Relation, Remarks};
use crate::units::show_number;

/// Whether a claim holds. A claim is as weak as its weakest comparison.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Standing {
    /// At every point.
    Holds,
    /// Somewhere the 95% interval reaches to both sides of the limit.
    Unclear,
    /// It fails nowhere, but some or all of its runs were not done.
    #[serde(rename = "not tested")]
    NotTested,
    /// At one point or more.
    Fails,
}

impl Standing {
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Unclear => "unclear",
            Self::NotTested => "not tested",
            Self::Fails => "fails",
        }
    }
}

/// A claim beside the results.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ruling {
    /// The scenario.
    pub scenario: String,
    /// The claim in words.
    pub says: String,
    /// The metric and the sweep points.
    pub measure: String,
    /// The published figures, or what the claim asks for.
    pub paper: String,
    /// The figures of these runs.
    pub ours: String,
    /// The verdict.
    pub standing: Standing,
    /// At how many points it holds.
    pub held: usize,
    /// At how many it was tested.
    pub points: usize,
    /// Whether the command fails unless it holds.
    pub required: bool,
    /// Whether it is not tested because the user chose only some runs, which is no failure.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub excused: bool,
    /// One that holds has no cause.
    #[serde(flatten)]
    pub remarks: Remarks,
}

impl Ruling {
    pub(super) fn breaks_a_requirement(&self) -> bool {
        self.required && self.standing != Standing::Holds && !self.excused
    }

    /// Each remark, with its heading.
    pub(super) fn remarks(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let Remarks {
            note,
            assumes,
            cause,
            figure: _,
        } = &self.remarks;
        let texts = [
            ("assumes", assumes.as_deref()),
            ("cause", cause.map(Cause::words)),
            ("note", note.as_deref()),
        ];
        texts
            .into_iter()
            .filter_map(|(heading, text)| Some((heading, text?)))
    }

    /// Our figures, with the count of points if only some bear the claim out.
    pub(super) fn evidence(&self) -> String {
        let partly = (1..self.points).contains(&self.held);
        if partly {
            format!("{} (holds at {} of {})", self.ours, self.held, self.points)
        } else {
            self.ours.clone()
        }
    }
}

/// A few sentences that count the rulings.
pub(super) fn tally<'a>(rulings: impl IntoIterator<Item = &'a Ruling>) -> String {
    let rulings: Vec<&Ruling> = rulings.into_iter().collect();
    let count = |is_counted: &dyn Fn(&Ruling) -> bool| {
        rulings.iter().filter(|each| is_counted(each)).count()
    };
    let with = |standing| count(&|ruling| ruling.standing == standing);
    let holds = with(Standing::Holds);
    let mut text = format!(
        "Claims: {holds} hold, {} fail, {} unclear",
        with(Standing::Fails),
        with(Standing::Unclear)
    );
    if let untested @ 1.. = with(Standing::NotTested) {
        text += &format!(", {untested} not tested");
    }
    let assumed =
        count(&|ruling| ruling.standing == Standing::Holds && ruling.remarks.assumes.is_some());
    if assumed > 0 {
        text += &format!(
            ".\nOf those that hold: {} on the algorithm as printed, {assumed} with a stated repair or assumption",
            holds - assumed
        );
    }
    let causes = Cause::ALL.into_iter().filter_map(|cause| {
        let claims = count(&|ruling| ruling.remarks.cause == Some(cause));
        (claims > 0).then(|| format!("{claims} where {}", cause.words()))
    });
    let causes: Vec<String> = causes.collect();
    if !causes.is_empty() {
        text += &format!(".\nOf those that do not: {}", causes.join(", "));
    }
    text
}

/// A ruling on every claim. A shard has no cases, and so tests none.
pub(super) fn judge(outline: &Outline, cases: &[&Case], is_shard: bool) -> Vec<Ruling> {
    let extent = outline.extent.as_ref();
    // The mean of fewer seeds is not what the claim is about.
    let has_all_seeds = |case: &&Case| extent.is_none_or(|extent| case.seeds >= extent.seeds);
    let cases: Vec<&Case> = cases.iter().copied().filter(has_all_seeds).collect();
    let is_narrowed = is_shard || extent.is_none_or(|extent| extent.narrowed);
    let rule = |claim| {
        let mut ruling = judge_one(outline, claim, &cases);
        ruling.excused = is_narrowed && ruling.standing == Standing::NotTested;
        if is_shard {
            "`merge` tests it on all the shards".clone_into(&mut ruling.ours);
        }
        ruling
    };
    outline.claims.iter().map(rule).collect()
}

/// The index of `point`'s value in each list of the claim's `at`, if the claim is about that point.
fn steps_at(claim: &Claim, point: &Point) -> Option<Vec<usize>> {
    let step = |(key, values): &(String, Vec<String>)| {
        values
            .iter()
            .position(|value| point.get(key) == Some(value))
    };
    claim.at.iter().map(step).collect()
}

/// What the claim is about and `rows` lack, in words.
fn lacking(outline: &Outline, claim: &Claim, cases: &[&Case], rows: &[Row]) -> Option<String> {
    let rivals = match &claim.reference {
        Reference::Rivals(labels) => &labels[..],
        Reference::Figures(_) => &[],
    };
    let mut labels = claim.of.iter().chain(rivals);
    if let Some(label) = labels.find(|label| cases.iter().all(|case| case.label != **label)) {
        return Some(format!("`{label}` did not run in full"));
    }
    for (key, values) in &claim.at {
        let is_absent = |value: &&String| rows.iter().all(|row| row.point.get(key) != Some(value));
        if let Some(value) = values.iter().find(is_absent) {
            return Some(format!("it did not run at {key}={value}"));
        }
    }
    let mut planned = outline.extent.iter().flat_map(|extent| &extent.points);
    let is_absent = |point: &&Point| {
        steps_at(claim, point).is_some() && rows.iter().all(|row| row.point != *point)
    };
    planned
        .find(is_absent)
        .map(|point| format!("it did not run at {point}"))
}

/// The cases of each point.
type Index<'a> = HashMap<&'a Point, &'a [&'a Case]>;

/// A claim's figures at one point. A figure that is missing, such as a settling time, is `None`.
struct Row<'a> {
    point: &'a Point,
    subjects: Vec<Option<Estimate>>,
    references: Vec<Option<Estimate>>,
}

fn row<'a>(claim: &Claim, point: &'a Point, cases: &Index) -> Option<Row<'a>> {
    let steps = steps_at(claim, point)?;
    let figures = |labels: &[String], point: &Point, metric: &String| {
        let figure = |label: &String| {
            let case = cases.get(point)?.iter().find(|case| case.label == *label)?;
            Some(case.metrics.get(metric).copied())
        };
        labels.iter().map(figure).collect::<Option<Vec<_>>>()
    };
    let references = match &claim.reference {
        Reference::Rivals(labels) => {
            let moved = |(key, value): &(String, String)| {
                let value = claim.reference_at.get(key).unwrap_or(value);
                (key.clone(), value.to_owned())
            };
            let metric = claim.reference_metric.as_ref().unwrap_or(&claim.metric);
            figures(labels, &Point(point.0.iter().map(moved).collect()), metric)?
        }
        Reference::Figures(given) => {
            let mean = *given.get(if given.len() == 1 { 0 } else { *steps.first()? })?;
            vec![Some(Estimate { mean, ci95: 0.0 })]
        }
    };
    Some(Row {
        point,
        subjects: figures(&claim.of, point, &claim.metric)?,
        references,
    })
}

/// One row of the greatest figure less the least, over `rows`.
fn ranges<'a>(claim: &Claim, rows: &[Row<'a>]) -> Option<Row<'a>> {
    let range = |pick: &dyn Fn(&Row) -> Option<Estimate>| {
        let mut figures = rows.iter().map(pick).collect::<Option<Vec<_>>>()?;
        figures.sort_by(|a, b| a.mean.total_cmp(&b.mean));
        let (least, most) = (figures.first()?, figures.last()?);
        Some(Estimate {
            mean: most.mean - least.mean,
            ci95: most.ci95.hypot(least.ci95),
        })
    };
    let first = rows.first()?;
    let subjects = (0..claim.of.len()).map(|at| range(&|row| row.subjects[at]));
    let rivals = (0..first.references.len()).map(|at| range(&|row| row.references[at]));
    Some(Row {
        point: first.point,
        subjects: subjects.collect(),
        references: match claim.reference {
            Reference::Rivals(_) => rivals.collect(),
            Reference::Figures(_) => first.references.clone(),
        },
    })
}

fn compare(claim: &Claim, ours: Option<Estimate>, reference: Option<Estimate>) -> Standing {
    let (Some(ours), Some(reference)) = (ours, reference) else {
        // A queue that never settles takes longer than any that does.
        let sooner = match claim.relation {
            Relation::Below => ours,
            Relation::Above => reference,
            Relation::Near => None,
        };
        return if sooner.is_some() && claim.metric.ends_with("settling_s") {
            Standing::Holds
        } else {
            Standing::Fails
        };
    };
    let (gap, margin) = (
        ours.mean - reference.mean,
        claim.margin * reference.mean.abs(),
    );
    let slack = match claim.relation {
        Relation::Near => margin - gap.abs(),
        Relation::Above => gap - margin,
        Relation::Below => -gap - margin,
    };
    if slack.abs() < ours.ci95.hypot(reference.ci95) {
        Standing::Unclear
    } else if slack > 0.0 || (slack == 0.0 && claim.relation == Relation::Near) {
        Standing::Holds
    } else {
        Standing::Fails
    }
}

fn judge_one(outline: &Outline, claim: &Claim, cases: &[&Case]) -> Ruling {
    let points = cases.chunk_by(|a, b| a.point == b.point);
    let index: Index = points.clone().map(|same| (&same[0].point, same)).collect();
    let mut rows = Vec::from_iter(points.filter_map(|same| row(claim, &same[0].point, &index)));
    let (lack, measure) = (lacking(outline, claim, cases, &rows), measure(claim, &rows));
    if claim.range {
        // The range of some of the points says nothing of the range of all.
        rows = Vec::from_iter(ranges(claim, &rows).filter(|_| lack.is_none()));
    }
    let weakest = |row: &Row| {
        let pairs = row
            .subjects
            .iter()
            .flat_map(|ours| row.references.iter().map(move |theirs| (*ours, *theirs)));
        pairs
            .map(|(ours, theirs)| compare(claim, ours, theirs))
            .max()
    };
    let standings: Vec<Standing> = rows.iter().filter_map(weakest).collect();
    let untested = lack.as_ref().map(|_| &Standing::NotTested);
    let standing = *standings
        .iter()
        .chain(untested)
        .max()
        .unwrap_or(&Standing::NotTested);
    let figures = (!rows.is_empty()).then(|| ours(claim, &rows));
    let is_in_doubt = matches!(standing, Standing::Fails | Standing::Unclear);
    Ruling {
        standing,
        scenario: outline.name.clone(),
        says: claim.says.clone(),
        measure,
        paper: paper(claim, &rows),
        ours: Vec::from_iter(figures.into_iter().chain(lack)).join("; "),
        held: standings
            .iter()
            .filter(|standing| **standing == Standing::Holds)
            .count(),
        points: rows.len(),
        required: claim.required,
        excused: false,
        remarks: Remarks {
            cause: claim.remarks.cause.filter(|_| is_in_doubt),
            ..claim.remarks.clone()
        },
    }
}

/// One text for each row. A long sweep is cut short.
fn along(rows: &[Row], text: impl Fn(&Row) -> String) -> String {
    const MOST: usize = 12;
    let texts: Vec<String> = rows.iter().take(MOST).map(text).collect();
    texts.join(", ") + if rows.len() > MOST { ", ..." } else { "" }
}

fn measure(claim: &Claim, rows: &[Row]) -> String {
    let metric = claim
        .metric
        .strip_prefix("links.0.")
        .unwrap_or(&claim.metric);
    let metric = format!("{}{metric}", if claim.range { "the range of " } else { "" });
    match rows.first().and_then(|row| row.point.0.first()) {
        None => metric,
        Some((key, _)) => format!(
            "{metric} at {key} = {}",
            along(rows, |row| row.point.get(key).unwrap_or("").into())
        ),
    }
}

/// How the rivals' figure differs from the claim's own, in words that follow their labels.
fn elsewhere(claim: &Claim) -> String {
    let metric = claim
        .reference_metric
        .iter()
        .map(|name| format!(" in {name}"));
    let point = Some(&claim.reference_at).filter(|point| !point.is_empty());
    metric
        .chain(point.map(|point| format!(" at {point}")))
        .collect()
}

fn paper(claim: &Claim, rows: &[Row]) -> String {
    let reference = match &claim.reference {
        Reference::Rivals(labels) => labels.join(", ") + &elsewhere(claim),
        Reference::Figures(all) if all.len() == 1 || rows.is_empty() => {
            Vec::from_iter(all.iter().map(|figure| show_number(*figure))).join(", ")
        }
        Reference::Figures(_) => along(rows, |row| {
            row.references
                .iter()
                .flatten()
                .map(|it| show_number(it.mean))
                .collect()
        }),
    };
    let percent = show_number(claim.margin * 100.0);
    let lead = if claim.margin == 0.0 {
        String::new()
    } else {
        format!(" by {percent}%")
    };
    let test = match claim.relation {
        Relation::Near => format!("{reference}, to within {percent}%"),
        Relation::Above => format!("above {reference}{lead}"),
        Relation::Below => format!("below {reference}{lead}"),
    };
    claim
        .paper
        .as_ref()
        .map_or(test.clone(), |published| format!("{published} ({test})"))
}

fn ours(claim: &Claim, rows: &[Row]) -> String {
    let show = |estimate: Option<Estimate>| {
        estimate.map_or("none".to_owned(), |estimate| figure(estimate.mean))
    };
    let subject =
        |(index, label)| format!("{label} {}", along(rows, |row| show(row.subjects[index])));
    let mut parts: Vec<String> = claim.of.iter().enumerate().map(subject).collect();
    match &claim.reference {
        Reference::Figures(_) => {}
        Reference::Rivals(labels)
            if labels.len() > 1 && rows.len() > 1 && claim.relation != Relation::Near =>
        {
            let sign = if claim.relation == Relation::Below {
                1.0
            } else {
                -1.0
            };
            let closest = |row: &Row| {
                let present = labels
                    .iter()
                    .zip(&row.references)
                    .filter_map(|(label, theirs)| Some((label, (*theirs)?.mean)));
                let best = present.min_by(|(_, a), (_, b)| (sign * a).total_cmp(&(sign * b)));
                best.map_or("none".to_owned(), |(label, mean)| {
                    format!("{label} {}", figure(mean))
                })
            };
            parts.push(format!("best rival {}", along(rows, closest)));
        }
        Reference::Rivals(labels) => {
            parts.extend(labels.iter().enumerate().map(|(index, label)| {
                let figures = along(rows, |row| show(row.references[index]));
                format!("{label}{} {figures}", elsewhere(claim))
            }))
        }
    }
    parts.join("; ")
}
