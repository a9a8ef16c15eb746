//! One scenario's share of the results, and the tables that compare its cases.

use super::names::distinct;
use super::summary::{Case, Estimate};
use super::{Results, Run};
use crate::net::LinkMetrics;
use crate::scenario::Outline;

/// Cells for a terminal or a page. The first row is the heading.
pub struct Grid {
    pub rows: Vec<Vec<String>>,
    /// How many columns, from the left, are words and not figures.
    pub text_columns: usize,
}

/// A metric with its title and unit.
pub type Column = (&'static str, &'static str);

pub const QUEUE: Column = ("queue_mean", "queue (packets)");
pub const DELAY: Column = ("delay_mean_ms", "delay (ms)");
pub const TAIL_DELAY: Column = ("delay_p99_ms", "p99 delay (ms)");
pub const LOSS: Column = ("loss_pct", "loss (%)");
pub const MARKS: Column = ("mark_pct", "marks (%)");
pub const UTILISATION: Column = ("util_pct", "utilisation (%)");
pub const GOODPUT: Column = ("goodput_mbps", "goodput (Mb/s)");
const SPREAD: Column = ("queue_std", "queue std");

/// What fits a terminal.
pub const BRIEF: &[Column] = &[QUEUE, SPREAD, DELAY, LOSS, MARKS, UTILISATION];
pub const FULL: &[Column] = &[
    QUEUE,
    SPREAD,
    DELAY,
    TAIL_DELAY,
    LOSS,
    MARKS,
    UTILISATION,
    GOODPUT,
    ("settling_s", "settling (s)"),
    ("fairness", "fairness"),
];
pub const SLOTTED: &[Column] = &[
    ("slotted.mql", "queue (packets)"),
    ("slotted.throughput", "throughput (packets/slot)"),
    ("slotted.delay_slots", "delay (slots)"),
    ("slotted.overflow_loss", "overflow loss (share)"),
    ("slotted.early_loss", "early loss (share)"),
    ("slotted.mean_average", "average (packets)"),
];
const GROUPS: &[Column] = &[
    GOODPUT,
    DELAY,
    TAIL_DELAY,
    ("jitter_ms", "jitter (ms)"),
    LOSS,
];
const TRANSFERS: &[Column] = &[
    ("completion.transfers", "finished"),
    ("completion.unfinished", "unfinished"),
    ("completion.mean_ms", "completion (ms)"),
    ("completion.mean_at_least_ms", "with unfinished (ms)"),
    ("completion.slowdown.p99", "p99 slowdown"),
    ("completion.queries.mean_ms", "query (ms)"),
];

pub struct Study<'a> {
    pub name: &'a str,
    pub outline: Option<&'a Outline>,
    /// By point, then algorithm. There is one at least.
    pub cases: Vec<&'a Case>,
    runs: &'a [Run],
}

/// One study for each scenario that measured something.
pub fn studies(results: &Results) -> Vec<Study<'_>> {
    let chunks = results.cases.chunk_by(|a, b| a.scenario == b.scenario);
    let studies = chunks.map(|cases| Study {
        name: &cases[0].scenario,
        outline: results
            .scenarios
            .iter()
            .find(|outline| outline.name == cases[0].scenario),
        cases: cases.iter().collect(),
        runs: &results.runs,
    });
    studies.collect()
}

/// A column's figure for one case and link.
pub fn lookup(case: &Case, link: usize, (metric, _): Column) -> Option<Estimate> {
    case.metrics
        .get(metric)
        .copied()
        .or_else(|| case.of_link(link, metric))
}

impl<'a> Study<'a> {
    /// Its name, with what changed it and what it is about.
    pub fn heading(&self) -> String {
        let changes = self
            .outline
            .iter()
            .flat_map(|outline| &outline.changes)
            .map(|set| format!(" --set {set}"));
        format!("{}{}", self.name, changes.collect::<String>())
    }

    pub fn about(&self) -> &'a str {
        self.outline.map_or("", |outline| &outline.about)
    }

    pub fn is_slotted(&self) -> bool {
        self.cases[0].metrics.contains_key(SLOTTED[0].0)
    }

    pub fn labels(&self) -> Vec<&'a str> {
        distinct(self.cases.iter().map(|case| case.label.as_str()))
    }

    /// The cases of each sweep point.
    pub fn points(&self) -> Vec<&[&'a Case]> {
        self.cases.chunk_by(|a, b| a.point == b.point).collect()
    }

    pub fn link_count(&self) -> usize {
        self.first_run(self.cases[0])
            .measured
            .as_ref()
            .map_or(0, |measured| measured.links.len())
    }

    pub fn links(&self) -> Vec<usize> {
        self.outline.map_or_else(
            || (0..self.link_count()).collect(),
            |outline| outline.links.clone(),
        )
    }

    pub fn first_run(&self, case: &Case) -> &'a Run {
        &self.runs[case.first_run]
    }

    /// The series and the distribution of a case are those of its first seed.
    pub fn detail(&self, case: &Case, link: usize) -> Option<&'a LinkMetrics> {
        self.first_run(case).measured.as_ref()?.links.get(link)
    }

    /// A row for each case and link.
    pub fn comparison(&self, columns: &[Column]) -> Grid {
        let columns = if self.is_slotted() { SLOTTED } else { columns };
        let rows = self.cases.iter().flat_map(|case| {
            let figures = move |link| {
                columns
                    .iter()
                    .map(|column| lookup(case, link, *column))
                    .collect()
            };
            self.links()
                .into_iter()
                .map(move |link| (*case, link.to_string(), figures(link)))
        });
        self.grid(
            (self.link_count() > 1).then_some("link"),
            columns,
            rows.collect(),
        )
    }

    /// A row for each case and group of flows, if there are several groups.
    pub fn groups(&self) -> Option<Grid> {
        let grid = self.by_group(GROUPS);
        (grid.rows.len() > 1 + self.cases.len()).then_some(grid)
    }

    /// A row for each case and group of transfers, if there are any.
    pub fn transfers(&self) -> Option<Grid> {
        Some(self.by_group(TRANSFERS)).filter(|grid| grid.rows.len() > 1)
    }

    /// A row for each case and group that has the first of `columns`.
    fn by_group(&self, columns: &[Column]) -> Grid {
        let first = format!(".{}", columns[0].0);
        let rows = self.cases.iter().flat_map(|case| {
            let names = case
                .metrics
                .keys()
                .filter_map(|key| key.strip_prefix("groups.")?.strip_suffix(&first));
            names.map(|name| {
                let figure = |(metric, _): &Column| {
                    case.metrics
                        .get(&format!("groups.{name}.{metric}"))
                        .copied()
                };
                (*case, name.to_owned(), columns.iter().map(figure).collect())
            })
        });
        self.grid(Some("flows"), columns, rows.collect())
    }

    /// Leaves out a column that no row has a figure for.
    fn grid(
        &self,
        part: Option<&str>,
        columns: &[Column],
        rows: Vec<(&Case, String, Vec<Option<Estimate>>)>,
    ) -> Grid {
        let used: Vec<usize> = (0..columns.len())
            .filter(|index| rows.iter().any(|(.., figures)| figures[*index].is_some()))
            .collect();
        let keys = self.cases[0].point.0.iter().map(|(key, _)| key.as_str());
        let mut heading: Vec<String> = keys.chain(["aqm"]).chain(part).map(String::from).collect();
        let text_columns = heading.len();
        heading.extend(used.iter().map(|index| columns[*index].1.to_owned()));
        let rows = rows.into_iter().map(|(case, name, figures)| {
            let words = case
                .point
                .0
                .iter()
                .map(|(_, value)| value.clone())
                .chain([case.label.clone()]);
            let figures = used
                .iter()
                .map(|index| figures[*index].map_or("-".to_owned(), |figure| figure.to_string()));
            words.chain(part.map(|_| name)).chain(figures).collect()
        });
        Grid {
            rows: std::iter::once(heading).chain(rows).collect(),
            text_columns,
        }
    }

    /// How to read the figures, if they are means.
    pub fn seeds_note(&self) -> Option<String> {
        let seeds = self.cases[0].seeds;
        (seeds > 1).then(|| format!("Means of {seeds} seeds, with 95% confidence intervals."))
    }
}
