//! The plot of each flow's or group's throughput over time.

use super::plot::{Axis, Figure, Panel, Xy};
use super::study::Study;
use super::summary::Case;
use crate::net::Measured;

/// The curves of one run, each with its name: its flows if it kept them, or else its groups.
fn curves(measured: &Measured) -> Vec<(String, Vec<Xy>)> {
    let Some(series) = &measured.throughput_series else {
        return Vec::new();
    };
    let of_flows = measured.groups.iter().flat_map(|group| {
        (0..group.flows).map(|flow| match group.flows {
            1 => group.name.clone(),
            _ => format!("{} {flow}", group.name),
        })
    });
    let of_groups = measured.groups.iter().map(|group| match group.flows {
        1 => group.name.clone(),
        flows => format!("{} ({flows} flows together)", group.name),
    });
    let points = |column: &Vec<f64>| {
        let times = (0..).map(|step| (f64::from(step) + 0.5) * series.step_s);
        times.zip(column.iter().copied()).collect()
    };
    if series.flows.is_empty() {
        of_groups.zip(series.groups.iter().map(points)).collect()
    } else {
        of_flows.zip(series.flows.iter().map(points)).collect()
    }
}

/// A panel for the first seed of each of `cases`, under the name beside it.
pub fn over_time(study: &Study, cases: &[(String, &Case)]) -> Option<Figure> {
    let mut legend: Vec<String> = Vec::new();
    let mut runs = Vec::new();
    for (title, case) in cases {
        let mut lines = Vec::new();
        for (name, points) in curves(study.first_run(case).measured.as_ref()?) {
            // Two groups of one name still get a colour each.
            let is_free = |colour: &usize| lines.iter().all(|(used, _)| used != colour);
            let mut known = (0..legend.len()).filter(|colour| legend[*colour] == name);
            let colour = known.find(is_free).unwrap_or(legend.len());
            if colour == legend.len() {
                legend.push(name);
            }
            lines.push((colour, points));
        }
        runs.push((title, lines));
    }
    let lines = runs.iter().flat_map(|(_, lines)| lines);
    let rates = lines.flat_map(|(_, points)| points).map(|(_, rate)| *rate);
    let y = Axis::from_zero("throughput (Mb/s)", rates);
    let panel = |(title, lines): (&String, Vec<(usize, Vec<Xy>)>)| {
        let points = lines.iter().flat_map(|(_, points)| points);
        let x = Axis::from_zero("time (s)", points.map(|(time, _)| *time));
        Panel {
            lines,
            ..Panel::new(title, x, y.clone())
        }
    };
    let (columns, height) = match runs.len() {
        1 => (1, 300),
        2 | 4 => (2, 240),
        _ => (3, 220),
    };
    (!legend.is_empty()).then(|| Figure {
        panels: runs.into_iter().map(panel).collect(),
        columns,
        height,
        legend,
    })
}
