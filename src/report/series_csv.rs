//! Time series as CSV: one row for each run, link and step.

use super::Run;
use super::names::distinct;
use crate::{Error, Result};

const FIGURES: [&str; 6] = [
    "time_s",
    "queue_packets",
    "average",
    "probability",
    "delay_ms",
    "throughput_mbps",
];

/// A spreadsheet would run text that starts like a formula.
fn inert(text: &str) -> String {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err();
    if is_formula {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}

/// The series of every run that has some. Each swept key gets a column, and so does each inner
/// value of a model.
pub fn series_csv(runs: &[Run]) -> Result<Vec<u8>> {
    let keys = distinct(
        runs.iter()
            .flat_map(|run| run.point.0.iter().map(|(key, _)| key.as_str())),
    );
    let links = runs
        .iter()
        .flat_map(|run| &run.measured)
        .flat_map(|it| &it.links);
    let states = distinct(links.flat_map(|link| link.series.state.keys().map(String::as_str)));
    let write = || -> csv::Result<Vec<u8>> {
        let mut out = csv::WriterBuilder::new()
            .has_headers(false)
            .from_writer(Vec::new());
        let heading = ["scenario", "aqm", "label"]
            .iter()
            .chain(&keys)
            .chain(&["seed", "link"])
            .chain(&FIGURES)
            .chain(&states);
        out.write_record(heading.map(|name| inert(name)))?;
        for run in runs {
            let point = keys
                .iter()
                .map(|key| run.point.get(key).unwrap_or_default());
            let names: Vec<String> = [&*run.scenario, &run.aqm, &run.label]
                .into_iter()
                .chain(point)
                .map(inert)
                .collect();
            for (link, metrics) in run
                .measured
                .iter()
                .flat_map(|measured| measured.links.iter().enumerate())
            {
                let series = &metrics.series;
                let columns = [
                    &series.queue,
                    &series.average,
                    &series.probability,
                    &series.delay_ms,
                    &series.throughput_mbps,
                ];
                for (step, time) in series.times().enumerate() {
                    let time = (time * 1e12).round() / 1e12;
                    out.serialize((
                        &names,
                        run.seed,
                        link,
                        time,
                        columns.map(|column| column.get(step)),
                        Vec::from_iter(
                            states.iter().map(|name| series.state.get(*name)?.get(step)),
                        ),
                    ))?;
                }
            }
        }
        out.into_inner()
            .map_err(|failure| failure.into_error().into())
    };
    write().map_err(|cause| Error::tool(format!("cannot make the CSV: {cause}")))
}
