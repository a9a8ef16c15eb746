//! One row for each algorithm over every case: its behaviour beside its cost in silicon.

use super::silicon::{Cost, Silicon};
use super::study::{Column, DELAY, Grid, LOSS, Study, TAIL_DELAY, UTILISATION, lookup};
use super::summary::figure;

pub const METHOD: &str = "Over all cases: delays are medians; utilisation and loss are means.";

pub struct Candidate<'a> {
    pub label: &'a str,
    pub aqm: &'a str,
    pub delay_ms: f64,
    tail_delay_ms: f64,
    pub util_pct: f64,
    loss_pct: f64,
}

/// The algorithms by delay, if they can be ranked: every scenario is a network and ran the same
/// ones. One scenario's own table says as much, unless there is synthesis to put beside it.
pub fn candidates<'a>(studies: &[Study<'a>], silicon: &[Silicon]) -> Vec<Candidate<'a>> {
    let Some(labels) = studies.first().map(Study::labels) else {
        return Vec::new();
    };
    let comparable = studies
        .iter()
        .all(|study| !study.is_slotted() && study.labels() == labels);
    if !comparable || (studies.len() == 1 && silicon.is_empty()) {
        return Vec::new();
    }
    let candidate = |label: &'a str| {
        let cases = || {
            studies
                .iter()
                .flat_map(|study| study.cases.iter().map(move |case| (study, *case)))
        };
        let own = || cases().filter(|(_, case)| case.label == label);
        let sorted = |column: Column| {
            let places = own()
                .flat_map(|(study, case)| study.links().into_iter().map(move |link| (case, link)));
            let mut values: Vec<f64> = places
                .filter_map(|(case, link)| Some(lookup(case, link, column)?.mean))
                .collect();
            values.sort_by(f64::total_cmp);
            (!values.is_empty()).then_some(values)
        };
        let median =
            |values: Vec<f64>| (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0;
        let mean = |values: Vec<f64>| values.iter().sum::<f64>() / values.len() as f64;
        Some(Candidate {
            label,
            aqm: &own().next()?.1.aqm,
            delay_ms: median(sorted(DELAY)?),
            tail_delay_ms: median(sorted(TAIL_DELAY)?),
            util_pct: mean(sorted(UTILISATION)?),
            loss_pct: mean(sorted(LOSS)?),
        })
    };
    let mut candidates: Vec<_> = labels.into_iter().filter_map(candidate).collect();
    candidates.sort_by(|a, b| a.delay_ms.total_cmp(&b.delay_ms));
    candidates
}

type CostColumn = (&'static str, fn(&Cost) -> Option<String>);

const COSTS: [CostColumn; 4] = [
    ("LUTs", |cost| Some(cost.luts?.to_string())),
    ("DSPs", |cost| Some(cost.dsps?.to_string())),
    ("logic delay (ns)", |cost| {
        Some(format!("{:.2}", cost.logic_delay_ps? as f64 / 1e3))
    }),
    ("Fmax (MHz)", |cost| Some(format!("{:.1}", cost.fmax_mhz?))),
];

pub fn grid(candidates: &[Candidate], silicon: &[Silicon]) -> Grid {
    let mut rows = vec![
        ["aqm", DELAY.1, TAIL_DELAY.1, UTILISATION.1, LOSS.1]
            .map(String::from)
            .to_vec(),
    ];
    rows.extend(candidates.iter().map(|each| {
        let figures = [
            each.delay_ms,
            each.tail_delay_ms,
            each.util_pct,
            each.loss_pct,
        ]
        .map(figure);
        [each.label.to_owned()].into_iter().chain(figures).collect()
    }));
    for (run, (title, read)) in silicon
        .iter()
        .flat_map(|run| COSTS.map(|column| (run, column)))
    {
        let cells: Vec<Option<String>> = candidates
            .iter()
            .map(|each| run.cost(each.aqm).and_then(read))
            .collect();
        if cells.iter().any(Option::is_some) {
            let column = [run.title(title)]
                .into_iter()
                .chain(cells.into_iter().map(|cell| cell.unwrap_or("-".into())));
            rows.iter_mut()
                .zip(column)
                .for_each(|(row, cell)| row.push(cell));
        }
    }
    Grid {
        rows,
        text_columns: 1,
    }
}
