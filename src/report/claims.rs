//! Tests each claim of a scenario on the means of its cases.

use serde::{Deserialize, Serialize};

use super::summary::{Case, Estimate, figure};
use crate::scenario::{Claim, Outline, Point, Reference, Relation};
use crate::units::show_number;

/// Whether a claim holds. A claim is as weak as its weakest comparison.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Standing {
    /// At every point.
    Holds,
    /// Somewhere the 95% interval reaches to both sides of the limit.
    Unclear,
    /// At one point or more.
    Fails,
}

impl Standing {
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Unclear => "unclear",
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
}

impl Ruling {
    pub(super) fn breaks_a_requirement(&self) -> bool {
        self.required && self.standing != Standing::Holds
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

/// One line that counts the rulings.
pub(super) fn tally(rulings: &[Ruling]) -> String {
    let count = |standing| {
        rulings
            .iter()
            .filter(|ruling| ruling.standing == standing)
            .count()
    };
    let [holds, unclear, fails] = [Standing::Holds, Standing::Unclear, Standing::Fails].map(count);
    format!("Claims: {holds} hold, {fails} fail, {unclear} unclear")
}

/// The rulings on every claim whose algorithms ran at one of its points at least.
pub(super) fn judge(outline: &Outline, cases: &[&Case]) -> Vec<Ruling> {
    outline
        .claims
        .iter()
        .filter_map(|claim| judge_one(&outline.name, claim, cases))
        .collect()
}

/// A claim's figures at one point. A figure that is missing, such as a settling time, is `None`.
struct Row<'a> {
    point: &'a Point,
    subjects: Vec<Option<Estimate>>,
    references: Vec<Option<Estimate>>,
}

fn row<'a>(claim: &Claim, cases: &[&'a Case]) -> Option<Row<'a>> {
    let point = &cases[0].point;
    let step = |(key, values): &(String, Vec<String>)| {
        values
            .iter()
            .position(|value| point.get(key) == Some(value))
    };
    let steps: Vec<usize> = claim.at.iter().map(step).collect::<Option<_>>()?;
    let figures = |labels: &[String]| {
        let figure = |label: &String| {
            Some(
                cases
                    .iter()
                    .find(|case| case.label == *label)?
                    .metrics
                    .get(&claim.metric)
                    .copied(),
            )
        };
        labels.iter().map(figure).collect::<Option<Vec<_>>>()
    };
    let references = match &claim.reference {
        Reference::Rivals(labels) => figures(labels)?,
        Reference::Figures(given) => {
            let mean = *given.get(if given.len() == 1 { 0 } else { *steps.first()? })?;
            vec![Some(Estimate { mean, ci95: 0.0 })]
        }
    };
    Some(Row {
        point,
        subjects: figures(&claim.of)?,
        references,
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

fn judge_one(scenario: &str, claim: &Claim, cases: &[&Case]) -> Option<Ruling> {
    let rows: Vec<Row> = cases
        .chunk_by(|a, b| a.point == b.point)
        .filter_map(|cases| row(claim, cases))
        .collect();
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
    Some(Ruling {
        standing: *standings.iter().max()?,
        scenario: scenario.to_owned(),
        says: claim.says.clone(),
        measure: measure(claim, &rows),
        paper: paper(claim, &rows),
        ours: ours(claim, &rows),
        held: standings
            .iter()
            .filter(|standing| **standing == Standing::Holds)
            .count(),
        points: rows.len(),
        required: claim.required,
    })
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
    match rows[0].point.0.first() {
        None => metric.to_owned(),
        Some((key, _)) => format!(
            "{metric} at {key} = {}",
            along(rows, |row| row.point.get(key).unwrap_or("").into())
        ),
    }
}

fn paper(claim: &Claim, rows: &[Row]) -> String {
    let reference = match &claim.reference {
        Reference::Rivals(labels) => labels.join(", "),
        Reference::Figures(one) if one.len() == 1 => show_number(one[0]),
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
                format!("{label} {}", along(rows, |row| show(row.references[index])))
            }))
        }
    }
    parts.join("; ")
}
