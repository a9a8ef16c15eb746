//! How much a regression would catch: its coverage and its mutation score.

use std::collections::BTreeSet;

use super::{Run, table};
use crate::cosim::{Coverage, Reached};
use crate::mutation::Mutation;

fn heading<const N: usize>(cells: [&str; N]) -> Vec<Vec<String>> {
    vec![cells.map(String::from).to_vec()]
}

/// Rounds down, so that only all is 100%.
fn percent(share: f64) -> String {
    format!("{:.1}%", (share * 10.0 + 1e-9).floor() / 10.0)
}

fn coverage(cores: &[(&str, &Coverage)]) -> String {
    let mut rows = heading(["coverage of", "bins", "", "lines", ""]);
    let cells = |it: &Reached| {
        [
            format!("{}/{}", it.total.saturating_sub(it.missed.len()), it.total),
            percent(it.percent()),
        ]
    };
    let (mut missed, mut excluded) = (String::new(), BTreeSet::new());
    for (name, core) in cores {
        rows.push(
            [(*name).to_owned()]
                .into_iter()
                .chain(cells(&core.bins))
                .chain(cells(&core.lines))
                .collect(),
        );
        missed.extend(
            core.bins
                .missed
                .iter()
                .chain(&core.lines.missed)
                .map(|what| format!("  {name} missed {what}\n")),
        );
        excluded.extend(&core.exclusions);
    }
    let excluded: String = excluded
        .iter()
        .map(|it| format!("  excluded at {}: {}\n", it.place, it.reason))
        .collect();
    table(&rows, 1) + &missed + &excluded
}

fn mutation(cores: &[(&str, &Mutation)]) -> String {
    let mut rows = heading([
        "mutants of",
        "planted",
        "caught",
        "proved equivalent",
        "survived",
        "score",
    ]);
    let mut survivors = String::new();
    for (name, core) in cores {
        let counts = [
            core.planted(),
            core.caught,
            core.equivalent.len(),
            core.survivors.len(),
        ];
        rows.push(
            [(*name).to_owned()]
                .into_iter()
                .chain(counts.map(|count| count.to_string()))
                .chain([percent(core.score())])
                .collect(),
        );
        survivors.extend(core.survivors.iter().map(|it| {
            format!(
                "  {name} survivor at {}:{}: {}\n",
                it.file, it.line, it.change
            )
        }));
    }
    table(&rows, 1) + &survivors
}

/// The tables that these runs have figures for, or nothing.
pub(super) fn strength(runs: &[Run]) -> String {
    let covered: Vec<_> = runs
        .iter()
        .filter_map(|run| Some((run.aqm.as_str(), run.coverage.as_ref()?)))
        .collect();
    let mutated: Vec<_> = runs
        .iter()
        .filter_map(|run| Some((run.aqm.as_str(), run.mutation.as_ref()?)))
        .collect();
    let blocks = [
        (!covered.is_empty()).then(|| coverage(&covered)),
        (!mutated.is_empty()).then(|| mutation(&mutated)),
    ];
    blocks.into_iter().flatten().collect::<Vec<_>>().join("\n")
}
