//! A scenario's `figures`, drawn from its cases.

use super::figures::{MOST_PANELS, joined, swept_axis, thin};
use super::names::{distinct, position};
use super::plot::{Axis, Dot, Figure, Panel, Xy};
use super::study::{FULL, Grid, SLOTTED, Study};
use super::summary::{Case, figure};
use crate::aqm::Target;
use crate::net::Series;
use crate::scenario::{Content, Exhibit, Point, Together};
use crate::units::show_number;

/// The titles of the metrics and series that the comparison tables do not have.
const TITLES: &[(&str, &str)] = &[
    ("queue", "queue (packets)"),
    ("average", "average (packets)"),
    ("average_mean", "average (packets)"),
    ("queue_error", "rms error (packets)"),
    ("davg", "davg (packets/arrival)"),
    ("mid", "mid (packets)"),
    ("delay_ms", "delay (ms)"),
    ("transit_mean_ms", "delay with sending (ms)"),
    ("both_ways_ms", "one-way delay (ms)"),
    ("jitter_ms", "jitter (ms)"),
    ("offered_mbps", "sent (Mb/s)"),
    ("throughput_mbps", "delivered (Mb/s)"),
];

pub enum Drawing<'a> {
    Plot(Figure),
    Table(Grid),
    /// Why there is none.
    Absent(&'a str),
}

fn title(metric: &str) -> &str {
    let bare = metric.rsplit('.').next().unwrap_or(metric);
    let mut known = TITLES.iter().chain(FULL).chain(SLOTTED);
    let found = known.find(|(name, _)| [metric, bare].contains(name));
    found.map_or(bare, |(_, title)| title)
}

pub fn draw<'a>(study: &Study, exhibit: &'a Exhibit) -> Drawing<'a> {
    let of_label = |label: &'a String| {
        let is_shown = move |case: &&Case| case.label == *label && exhibit.covers(&case.point);
        study.cases.iter().copied().filter(is_shown)
    };
    let cases: Vec<&Case> = exhibit.of.iter().flat_map(of_label).collect();
    let plot = |figure: Figure| {
        if figure.panels.is_empty() {
            Drawing::Absent("These runs did not keep what it plots")
        } else {
            Drawing::Plot(figure)
        }
    };
    match &exhibit.content {
        Content::Omitted(reason) => Drawing::Absent(reason),
        _ if cases.is_empty() => Drawing::Absent("Its runs were not done"),
        Content::Series {
            columns,
            together,
            step_s,
        } => {
            let lines = lines(study, &cases, columns, *step_s);
            plot(over_time(study, &lines, *together))
        }
        Content::Curves { metrics } => plot(curves(&cases, metrics)),
        Content::Table {
            metrics,
            against,
            printed,
        } => Drawing::Table(grid(study, &cases, metrics, against.as_deref(), printed)),
    }
}

/// One column of one case's series at one link.
struct Line<'a> {
    label: &'a str,
    /// Its point and link.
    place: String,
    column: &'a str,
    points: Vec<Xy>,
    target: Option<f64>,
}

/// Means over at least `step_s`.
fn smoothed(series: &Series, values: &[f64], step_s: f64) -> Vec<Xy> {
    let points: Vec<Xy> = series.times().zip(values.iter().copied()).collect();
    let mean = |part: &[Xy]| {
        let sum = part.iter().fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1));
        (sum.0 / part.len() as f64, sum.1 / part.len() as f64)
    };
    let steps = ((step_s / series.step_s).round() as usize).max(1);
    points.chunks(steps).map(mean).collect()
}

fn lines<'a>(
    study: &Study,
    cases: &[&'a Case],
    columns: &'a [String],
    step_s: f64,
) -> Vec<Line<'a>> {
    let has_points = cases.iter().any(|case| case.point != cases[0].point);
    let mut lines = Vec::new();
    for column in columns {
        for case in cases {
            for link in study.links() {
                let Some(metrics) = study.detail(case, link) else {
                    continue;
                };
                let Some(values) = metrics.series.column(column) else {
                    continue;
                };
                lines.push(Line {
                    label: &case.label,
                    place: joined([
                        has_points.then(|| case.point.to_string()),
                        (study.link_count() > 1).then(|| format!("link {link}")),
                    ]),
                    column,
                    points: smoothed(&metrics.series, values, step_s),
                    target: match metrics.target {
                        Some(Target::Packets(level)) if column == "queue" => Some(level),
                        _ => None,
                    },
                });
            }
        }
    }
    lines
}

/// From zero, unless a value is negative or the curves crowd below the link's rate.
fn level_axis(column: &str, values: Vec<f64>) -> Axis {
    let title = title(column);
    if column.ends_with("_mbps") {
        Axis::around(title, values)
    } else if values.iter().any(|value| *value < 0.0) {
        Axis::signed(title, values)
    } else {
        Axis::from_zero(title, values)
    }
}

fn over_time(study: &Study, lines: &[Line], together: Together) -> Figure {
    // What tells a line's panel from the others, and the line from the others in its panel.
    let parts = |line: &Line| match together {
        Together::Nothing => ([line.label, line.column].map(String::from), None),
        Together::Algorithms => (
            ["", line.column].map(String::from),
            Some(line.label.to_owned()),
        ),
        Together::Series => (
            [line.label, ""].map(String::from),
            Some(line.column.to_owned()),
        ),
    };
    let mut groups: Vec<Vec<&Line>> = Vec::new();
    let mut legend: Vec<String> = Vec::new();
    for line in lines {
        let (key, name) = parts(line);
        legend.extend(name.filter(|name| !legend.contains(name)));
        let is_same =
            |group: &&mut Vec<&Line>| parts(group[0]).0 == key && group[0].place == line.place;
        match groups.iter_mut().find(is_same) {
            Some(group) => group.push(line),
            None => groups.push(vec![line]),
        }
    }
    groups.truncate(MOST_PANELS);
    let labels = distinct(lines.iter().map(|line| line.label));
    let panel = |group: &Vec<&Line>| {
        let first = group[0];
        // Panels of one quantity share a scale.
        let alike = lines
            .iter()
            .filter(|line| group.iter().any(|it| it.column == line.column));
        let levels = alike.flat_map(|line| {
            let levels = line.points.iter().map(|point| point.1);
            levels.chain(line.target.map(|target| 1.2 * target))
        });
        let y = level_axis(first.column, levels.collect());
        let (unit, scale) = if study.is_slotted() {
            ("time (slots)", 1e3)
        } else {
            ("time (s)", 1.0)
        };
        let x = Axis::from_zero(unit, first.points.iter().map(|point| point.0 * scale));
        let drawn = |line: &&Line| {
            let colour = match parts(line).1 {
                Some(name) => legend.iter().position(|each| *each == name).unwrap_or(0),
                None => position(&labels, line.label),
            };
            let points = line
                .points
                .iter()
                .map(|(time, level)| (time * scale, *level));
            (colour, thin(points.collect(), 500))
        };
        let [label, _] = parts(first).0;
        let target = first.target.filter(|_| together != Together::Algorithms);
        let name = joined([
            Some(label),
            Some(first.place.clone()),
            target.map(|_| "target dashed".to_owned()),
        ]);
        Panel {
            lines: group.iter().map(drawn).collect(),
            target,
            ..Panel::new(name, x, y)
        }
    };
    let panels: Vec<Panel> = groups.iter().map(panel).collect();
    Figure {
        columns: if panels.len().is_multiple_of(3) { 3 } else { 2 },
        panels,
        height: 240,
        legend,
    }
}

/// A panel for each metric. A label has a curve for each value of a key that does not move with the
/// first.
fn curves(cases: &[&Case], metrics: &[String]) -> Figure {
    let key = cases[0].point.0.first().map_or("", |(key, _)| key);
    let values = distinct(cases.iter().filter_map(|case| case.point.get(key)));
    let (x, places) = swept_axis(key, &values);
    let labels = distinct(cases.iter().map(|case| case.label.as_str()));
    let is_grid = cases.len() > labels.len() * values.len();
    let name = |case: &&Case| {
        let others = case.point.0.iter().skip(1).filter(|_| is_grid);
        let others = others.map(|(key, value)| Some(format!("{key}={value}")));
        joined([Some(case.label.clone())].into_iter().chain(others))
    };
    let names: Vec<String> = cases.iter().map(name).collect();
    let legend = distinct(names.iter().map(String::as_str));
    let panel = |metric: &String| {
        let dot = |(case, name): (&&Case, &String)| {
            let estimate = case.metrics.get(metric)?;
            Some(Dot {
                at: (
                    places[position(&values, case.point.get(key)?)],
                    estimate.mean,
                ),
                error: (0.0, estimate.ci95),
                colour: position(&legend, name),
                name: None,
            })
        };
        let mut dots: Vec<Dot> = cases.iter().zip(&names).filter_map(dot).collect();
        dots.sort_by(|a, b| a.at.0.total_cmp(&b.at.0));
        let levels = dots
            .iter()
            .flat_map(|dot| [(dot.at.1 - dot.error.1).max(0.0), dot.at.1 + dot.error.1]);
        let is_near_full = metric.ends_with("util_pct") || metric.ends_with("_mbps");
        let y = if is_near_full {
            Axis::around(title(metric), levels)
        } else {
            Axis::from_zero(title(metric), levels)
        };
        let line = |colour| {
            let own = dots.iter().filter(|dot| dot.colour == colour);
            (colour, own.map(|dot| dot.at).collect())
        };
        let lines = (0..legend.len()).map(line).collect();
        (!dots.is_empty()).then(|| Panel {
            lines,
            dots,
            ..Panel::new("", x.clone(), y)
        })
    };
    Figure {
        panels: metrics.iter().filter_map(panel).collect(),
        columns: 2,
        height: 300,
        legend: legend.iter().map(|name| name.to_string()).collect(),
    }
}

/// A row for each label, and below it the paper's.
fn grid(
    study: &Study,
    cases: &[&Case],
    metrics: &[String],
    against: Option<&str>,
    printed: &[(String, Vec<Option<f64>>)],
) -> Grid {
    let points = cases.iter().filter(|case| case.label == cases[0].label);
    let points: Vec<_> = points.map(|case| &case.point).collect();
    let columns: Vec<_> = (points.iter())
        .flat_map(|point| metrics.iter().map(move |metric| (*point, metric)))
        .collect();
    let mean = |label: &str, (point, metric): (&Point, &String)| {
        let mut cases = study.cases.iter();
        let case = cases.find(|case| case.label == label && case.point == *point)?;
        Some(case.metrics.get(metric)?.mean)
    };
    let cell = |label: &str, column: (&Point, &String)| match against {
        None => mean(label, column).map(figure),
        Some(base) => {
            let base = mean(base, column).filter(|base| *base != 0.0)?;
            Some(format!(
                "{:+.2}",
                100.0 * (mean(label, column)? / base - 1.0)
            ))
        }
    };
    let heading = |(point, metric): &(&Point, &String)| {
        let is_repeated = metrics
            .iter()
            .filter(|it| title(it) == title(metric))
            .count()
            > 1;
        let name = match against {
            Some(base) => format!("change from {base} (%)"),
            None if is_repeated => metric.to_string(),
            None => title(metric).to_owned(),
        };
        joined([Some(name), (points.len() > 1).then(|| point.to_string())])
    };
    let source = |word: &str| (!printed.is_empty()).then(|| word.to_owned());
    let row = |first: &str, word: &str, cells: Vec<Option<String>>| {
        let cells = cells.into_iter().map(|cell| cell.unwrap_or("-".to_owned()));
        let words = [first.to_owned()].into_iter().chain(source(word));
        words.chain(cells).collect()
    };
    let mut rows = vec![row(
        "aqm",
        "from",
        columns.iter().map(heading).map(Some).collect(),
    )];
    for label in distinct(cases.iter().map(|case| case.label.as_str())) {
        let ours = columns.iter().map(|column| cell(label, *column));
        rows.push(row(label, "ours", ours.collect()));
        // A row of another length belongs to other columns, as after a change to the sweep.
        let mut theirs = printed
            .iter()
            .filter(|(_, cells)| cells.len() == columns.len());
        if let Some((_, cells)) = theirs.find(|(name, _)| name == label) {
            let shown = cells.iter().map(|cell| cell.map(show_number));
            rows.push(row("", "paper", shown.collect()));
        }
    }
    Grid {
        rows,
        text_columns: 1 + usize::from(!printed.is_empty()),
    }
}
