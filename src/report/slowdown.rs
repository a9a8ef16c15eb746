//! The plot of how much longer transfers take than on an empty path, by their size.

use super::figures::{MOST_PANELS, joined};
use super::plot::{Axis, Dot, Figure, Panel};
use super::study::Study;
use super::summary::Case;
use crate::net::{GroupMetrics, SizeClass};

/// A figure for each sweep point and group of transfers, with the words that tell it from the
/// others. Like the series, it shows the first seed.
pub fn by_size(study: &Study) -> Vec<(String, Figure)> {
    let groups = |case: &Case| {
        let measured = study.first_run(case).measured.as_ref();
        measured.map_or(&[][..], |measured| &measured.groups)
    };
    let mut figures = Vec::new();
    for cases in study.points() {
        for (index, group) in groups(cases[0]).iter().enumerate() {
            let curves: Vec<_> = cases
                .iter()
                .map(|case| finished(groups(case).get(index)))
                .collect();
            if figures.len() < MOST_PANELS && curves.iter().any(|classes| !classes.is_empty()) {
                let figure = Figure {
                    panels: vec![
                        panel("mean slowdown", &curves, |class| class.slowdown.mean),
                        panel("p99 slowdown", &curves, |class| class.slowdown.p99),
                    ],
                    columns: 2,
                    height: 320,
                    legend: cases.iter().map(|case| case.label.clone()).collect(),
                };
                let place = joined([Some(cases[0].point.to_string()), Some(group.name.clone())]);
                figures.push((place, figure));
            }
        }
    }
    figures
}

/// The classes of which some transfer finished.
fn finished(group: Option<&GroupMetrics>) -> Vec<SizeClass> {
    let completion = group.and_then(|group| group.completion.as_ref());
    let classes = completion.iter().flat_map(|completion| &completion.by_size);
    classes
        .filter(|class| class.transfers > 0)
        .copied()
        .collect()
}

fn panel(title: &str, curves: &[Vec<SizeClass>], level: fn(&SizeClass) -> f64) -> Panel {
    let mut dots = Vec::new();
    let mut lines = Vec::new();
    for (colour, classes) in curves.iter().enumerate() {
        let points: Vec<_> = classes
            .iter()
            .map(|class| (class.max_bytes as f64, level(class)))
            .collect();
        dots.extend(points.iter().map(|&at| Dot {
            at,
            error: (0.0, 0.0),
            colour,
            name: None,
        }));
        lines.push((colour, points));
    }
    let x = Axis::wide(
        "transfer size (bytes) at most",
        dots.iter().map(|dot| dot.at.0),
    );
    let y = Axis::wide(title, dots.iter().map(|dot| dot.at.1));
    Panel {
        lines,
        dots,
        ..Panel::new("", x, y)
    }
}
