//! Cases in the order of one metric, under limits on others.
//!
//! A [`Ranking`] holds what was asked, a [`SortKey`] and some [`Limit`]s, and the cases that answer
//! it. It is part of the results, so the terminal, the page and the JSON show the same order.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::names::distinct;
use super::summary::{Case, Estimate};
use crate::scenario::metric_names;
use crate::units::{self, show_number};
use crate::{Error, Result};

const FIRST_LINK: &str = "links.0.";

/// The full name of a metric. As in a claim, a bare name is a metric of link 0. Whether the link or
/// the group exists is known only from the results.
fn metric(name: &str) -> Result<String> {
    let name = name.trim();
    let (mut links, mut groups) = (1, Vec::new());
    match name.split('.').collect::<Vec<_>>()[..] {
        ["links", link, _, ..] => links += link.parse().map_or(0, |link: u8| link.into()),
        ["groups", group, _, ..] => groups.push(group.to_owned()),
        _ => {}
    }
    let all = metric_names(links, &groups);
    let prefix = if name.contains('.') { "" } else { FIRST_LINK };
    let known = Vec::from_iter(all.iter().filter_map(|it| it.strip_prefix(prefix)));
    if known.contains(&name) {
        Ok(format!("{prefix}{name}"))
    } else {
        Err(Error::unknown("metric", name, &known))
    }
}

/// A metric as a user may write it.
pub(super) fn short(metric: &str) -> &str {
    metric.strip_prefix(FIRST_LINK).unwrap_or(metric)
}

/// `loss_pct` for the lowest first, or `-util_pct` for the highest first.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SortKey {
    pub metric: String,
    pub highest_first: bool,
}

impl FromStr for SortKey {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let negated = text.strip_prefix('-');
        Ok(Self {
            metric: metric(negated.unwrap_or(text))?,
            highest_first: negated.is_some(),
        })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Relation {
    AtMost,
    AtLeast,
    Below,
    Above,
}

impl Relation {
    /// In the order of the variants. A sign comes before any that it contains.
    const SIGNS: [(&str, Self); 4] = [
        ("<=", Self::AtMost),
        (">=", Self::AtLeast),
        ("<", Self::Below),
        (">", Self::Above),
    ];
}

/// A bound on the mean of a metric, such as `delay_mean_ms<5`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Limit {
    metric: String,
    relation: Relation,
    bound: f64,
}

/// A bare number is in the metric's own unit, which ends its name. Any other is converted to it.
fn bound(metric: &str, text: &str) -> Result<f64> {
    let text = text.trim();
    match metric.rsplit('_').next() {
        Some("pct") => units::number(text.trim_end_matches('%')),
        _ if text.parse::<f64>().is_ok() => units::number(text),
        Some("ms") => Ok(units::seconds(text)? * 1e3),
        Some("s") => units::seconds(text),
        Some("mbps") => Ok(units::rate(text)? / 1e6),
        _ => units::number(text),
    }
}

impl FromStr for Limit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let split = |(sign, relation)| Some((text.split_once(sign)?, relation));
        let ((name, value), relation) = Relation::SIGNS
            .into_iter()
            .find_map(split)
            .ok_or_else(|| Error::input("give a limit in quotes, such as 'delay_mean_ms<5'"))?;
        let metric = metric(name)?;
        Ok(Self {
            bound: bound(&metric, value)?,
            metric,
            relation,
        })
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (sign, _) = Relation::SIGNS[self.relation as usize];
        let bound = show_number(self.bound);
        write!(out, "{} {sign} {bound}", short(&self.metric))
    }
}

impl Limit {
    /// A case that lacks the figure, such as one that never settles, does not meet the limit.
    fn is_met_by(&self, case: &Case) -> bool {
        let figure = case.metrics.get(&self.metric);
        figure.is_some_and(|Estimate { mean, .. }| match self.relation {
            Relation::AtMost => *mean <= self.bound,
            Relation::AtLeast => *mean >= self.bound,
            Relation::Below => *mean < self.bound,
            Relation::Above => *mean > self.bound,
        })
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Ranking {
    pub(super) sort: Option<SortKey>,
    pub(super) limits: Vec<Limit>,
    /// The indices of the cases that meet every limit: scenario by scenario, the best first.
    cases: Vec<usize>,
}

impl Ranking {
    /// There is none if nothing is asked.
    pub fn new(sort: Option<SortKey>, limits: Vec<Limit>) -> Option<Self> {
        (sort.is_some() || !limits.is_empty()).then(|| Self {
            sort,
            limits,
            cases: Vec::new(),
        })
    }

    pub(super) fn metrics(&self) -> Vec<&str> {
        let limited = self.limits.iter().map(|limit| &*limit.metric);
        distinct(self.sort.iter().map(|key| &*key.metric).chain(limited))
    }

    /// Refuses a metric that no case has, as that of a link or a group that does not exist.
    pub fn check(&self, cases: &[Case]) -> Result<()> {
        let is_absent = |name: &&str| cases.iter().all(|it| !it.metrics.contains_key(*name));
        match self.metrics().into_iter().find(is_absent) {
            Some(name) => Err(Error::input(format!(
                "--sort and --where: no case has a figure for `{name}`"
            ))),
            None => Ok(()),
        }
    }

    pub(super) fn sorted_figure(&self, case: &Case) -> Option<Estimate> {
        case.metrics.get(&self.sort.as_ref()?.metric).copied()
    }

    /// The places in `cases` of those that meet the limits. Ties keep their order, and a case that
    /// lacks the sorted figure comes last.
    pub(super) fn order<'a>(&self, cases: impl IntoIterator<Item = &'a Case>) -> Vec<usize> {
        let is_reversed = self.sort.as_ref().is_some_and(|key| key.highest_first);
        let sign = if is_reversed { -1.0 } else { 1.0 };
        let cost = |case| self.sorted_figure(case).map(|figure| sign * figure.mean);
        let mut kept: Vec<(usize, f64)> = (cases.into_iter().enumerate())
            .filter(|(_, case)| self.limits.iter().all(|limit| limit.is_met_by(case)))
            .map(|(place, case)| (place, cost(case).unwrap_or(f64::INFINITY)))
            .collect();
        kept.sort_by(|(_, a), (_, b)| a.total_cmp(b));
        kept.into_iter().map(|(place, _)| place).collect()
    }

    pub(super) fn rank(&mut self, cases: &[Case]) {
        self.cases.clear();
        let mut first = 0;
        for scenario in cases.chunk_by(|a, b| a.scenario == b.scenario) {
            let order = self.order(scenario);
            self.cases.extend(order.iter().map(|place| first + place));
            first += scenario.len();
        }
    }
}
