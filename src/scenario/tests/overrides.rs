//! `--aqm`, `--seed`, `--set` and sweeps.

use crate::aqm::{self, Algorithm, Buffer, DROPTAIL};
use crate::scenario::{Experiment, Overrides};

use super::{PLAIN, assert_refused, expand, measure, setting};

fn choosing(names: &str, assignments: &[&str]) -> Overrides {
    Overrides {
        aqm: Some(names.to_owned()),
        ..setting(assignments)
    }
}

fn parameter(experiment: &Experiment, name: &str) -> String {
    experiment.configs[0]
        .applied()
        .into_iter()
        .find(|applied| applied.name == name)
        .unwrap()
        .value
}

fn titles(extra: &str, overrides: &Overrides) -> Vec<String> {
    expand(&format!("{PLAIN}{extra}"), overrides)
        .unwrap()
        .iter()
        .map(Experiment::title)
        .collect()
}

#[test]
fn a_chosen_algorithm_keeps_the_scenarios_parameters() {
    let runs = expand(PLAIN, &choosing("GRED, red", &[])).unwrap();
    assert_eq!(
        [parameter(&runs[0], "max"), parameter(&runs[1], "max")],
        ["22.5", "15"]
    );
    let all = expand(PLAIN, &choosing("all", &[])).unwrap();
    assert!(
        all.iter()
            .map(|run| run.algorithm.name)
            .eq(aqm::algorithms().map(|algorithm| algorithm.name))
    );
    assert_refused(
        expand(PLAIN, &choosing("red,gerd", &[])),
        &["--aqm", "Did you mean `gred`?"],
    );
}

#[test]
fn a_parameter_goes_to_each_algorithm_that_has_it() {
    let runs = expand(
        PLAIN,
        &choosing(
            "droptail,red,gred",
            &["aqm.min=2", "aqm.gred.min=3", "aqm.dmax=40"],
        ),
    )
    .unwrap();
    assert_eq!(
        [
            parameter(&runs[1], "min"),
            parameter(&runs[2], "min"),
            parameter(&runs[2], "dmax")
        ],
        ["2", "3", "40"]
    );
    assert_refused(
        expand(PLAIN, &choosing("droptail", &["aqm.min=2"])),
        &["--set aqm.min=2", "`min`"],
    );
    assert_refused(
        expand(PLAIN, &choosing("red,gred", &["aqm.min=20"])),
        &["aqm.red.min", "above max"],
    );
}

#[test]
fn set_equals_editing_the_file() {
    for (assignment, old, new) in [
        ("links.0.rate=10Mbps", "20Mbps", "10Mbps"),
        ("links[0].buffer=9", "buffer: 50", "buffer: 9"),
        ("links.buffer=9", "buffer: 50", "buffer: 9"),
        ("traffic.poisson.flows=3", "flows: 2", "flows: 3"),
        (
            "traffic.size={64: 1, 1500B: 2}",
            "size: 500",
            "size: {64: 1, 1500: 2}",
        ),
        (
            "traffic.1={type: cbr, rate: 1Mbps}",
            "size: 500 }",
            "size: 500 }\n  - {type: cbr, rate: 1Mbps}",
        ),
        ("aqm.weight=", ", weight: 0.001", ""),
        ("seed=7", "version: 1", "seed: 7"),
    ] {
        let by_flag = measure(&expand(PLAIN, &setting(&[assignment])).unwrap()[0]);
        assert_eq!(
            by_flag,
            measure(&expand(&PLAIN.replace(old, new), &setting(&[])).unwrap()[0]),
            "{assignment}"
        );
        assert_ne!(
            by_flag,
            measure(&expand(PLAIN, &setting(&[])).unwrap()[0]),
            "{assignment}"
        );
    }
}

#[test]
fn bad_assignments_are_named() {
    for (assignment, wanted) in [
        ("aqm.min", "key=value"),
        ("aqm..min=1", "dotted key"),
        ("link.0.rate=1Mbps", "Did you mean `links`?"),
        ("links.3.rate=1Mbps", "no item 3"),
        ("links.0.rat=1Mbps", "Did you mean `rate`?"),
        ("aqm.mni=1", "Did you mean `min`?"),
        ("aqm.gred.min=1", "`gred`"),
        ("duration.x=1", "no key `x`"),
        ("version=2", "version"),
        ("seeds=0", "1 to 10000"),
    ] {
        assert_refused(expand(PLAIN, &setting(&[assignment])), &[wanted]);
    }
}

#[test]
fn a_callers_algorithm_is_known_by_name() {
    static MINE: Algorithm = Algorithm {
        name: "mine",
        ..DROPTAIL
    };
    let overrides = Overrides {
        extra: vec![&MINE],
        ..choosing("all", &[])
    };
    assert_eq!(
        expand(PLAIN, &overrides).unwrap().last().unwrap().label,
        "mine"
    );
    assert!(
        crate::scenario::json_schema(&[&MINE])
            .to_string()
            .contains("\"mine\"")
    );
}

#[test]
fn a_sweep_multiplies_keys_algorithms_and_seeds() {
    let sweep =
        "sweep: { links.buffer: [20, 30], aqm: [red, gred], aqm.max: [10, 12, 14], seed: [4, 9] }";
    let runs = expand(&format!("{PLAIN}{sweep}"), &setting(&[])).unwrap();
    assert_eq!(runs.len(), 24);
    assert_eq!(runs[7].title(), "gred, links.buffer=20, aqm.max=12, seed 9");
    assert_eq!(
        (
            runs[23].configs[0].settings.link.buffer,
            parameter(&runs[23], "max")
        ),
        (Buffer::Packets(30), "14".into())
    );
    assert_eq!(
        titles(
            "seeds: 2",
            &Overrides {
                seed: Some(5),
                ..setting(&[])
            }
        ),
        ["red, seed 5", "red, seed 6"]
    );
}

#[test]
fn a_large_sweep_keeps_shorter_series() {
    let buffers: Vec<String> = (1..=2000).map(|packets| packets.to_string()).collect();
    let runs = expand(
        PLAIN,
        &setting(&[&format!("sweep.links.buffer={}", buffers.join(","))]),
    )
    .unwrap();
    assert_eq!(measure(&runs[0]).links[0].series.queue.len(), 100);
}

#[test]
fn the_command_line_narrows_a_sweep() {
    let together = "sweep: [{ aqm.red.min: [2, 4], aqm.red.max: [6, 12] }]";
    assert_eq!(titles(together, &setting(&[])).len(), 2);
    assert_eq!(
        titles(together, &setting(&["aqm.min=4"])),
        ["red, aqm.red.max=12"]
    );
    assert_eq!(titles(together, &choosing("droptail", &[])), ["droptail"]);
    assert_eq!(
        titles("", &setting(&["sweep.links.rate=1Mbps,2Mbps"])),
        ["red, links.rate=1Mbps", "red, links.rate=2Mbps"]
    );
}

#[test]
fn bad_sweeps_are_refused_before_anything_runs() {
    let many = format!(
        "[{}]",
        (1..=101)
            .map(|n| n.to_string())
            .collect::<Vec<_>>()
            .join(", ")
    );
    for (sweep, wanted) in [
        ("{ aqm.mni: [1] }".to_owned(), "sweep.aqm.mni"),
        ("{ aqm.min: 1 }".to_owned(), "a list of values"),
        ("{ aqm.min: [1, 1] }".to_owned(), "listed twice"),
        (
            "{ aqm.min: [1, 99] }".to_owned(),
            "sweep at aqm.min=99: aqm.min",
        ),
        (
            "[{ aqm.min: [1, 2], aqm.max: [9] }]".to_owned(),
            "give 2 values",
        ),
        (
            format!("{{ links.buffer: {many}, traffic.flows: {many} }}"),
            "limit of 10000 runs",
        ),
    ] {
        assert_refused(
            expand(&format!("{PLAIN}sweep: {sweep}"), &setting(&[])),
            &["test.yaml", wanted],
        );
    }
}
