//! The controllers under TCP, with no parameter given.

use crate::common::Workspace;

/// The mean queue, its deviation and the link's use, for each of `aqm`.
fn run(aqm: &str, times: &str, link: &str, flows: &str) -> Vec<[f64; 3]> {
    let workspace = Workspace::new();
    let scenario = format!(
        "version: 1\n{times}\nlinks: [{{ {link} }}]\ntraffic: [{{ type: tcp, {flows} }}]\n"
    );
    workspace.write("loop.yaml", scenario);
    let results = workspace
        .run(&format!(
            "run loop.yaml --aqm {aqm} --engine model --json -"
        ))
        .exits(0)
        .json();
    let figures = |run: &serde_json::Value| {
        ["queue_mean", "queue_std", "util_pct"].map(|key| run["links"][0][key].as_f64().unwrap())
    };
    results["runs"]
        .as_array()
        .unwrap()
        .iter()
        .map(figures)
        .collect()
}

#[test]
fn laqs_link_gives_the_printed_mean_queues() {
    let link = "rate: 20Mbps, delay: 20ms, buffer: 600";
    let runs = run(
        "laq,rem,pi",
        "duration: 100s\nwarmup: 0s",
        link,
        "flows: 250, access_delay: 10ms, sink_delay: 10ms",
    );
    assert_eq!(runs.len(), 3);
    for ([mean, ..], printed) in runs.into_iter().zip([203.5, 229.2, 352.1]) {
        assert!((mean / printed - 1.0).abs() < 0.05, "{mean} for {printed}");
    }
}

#[test]
fn mvac_holds_its_target_on_its_link() {
    let flows = "flows: 200, access_delay: [10ms, 30ms], sink_delay: 1ms";
    let [mean, deviation, used] = run(
        "mvac",
        "duration: 150s\nwarmup: 20s",
        "rate: 5Mbps, delay: 20ms, buffer: 200",
        flows,
    )[0];
    assert!(
        (mean - 100.0).abs() < 2.0 && deviation < 5.0 && used > 99.5,
        "{mean} {deviation} {used}"
    );
}

#[test]
fn laq_and_mvac_hold_their_targets_on_a_faster_link() {
    let flows = "flows: 2000, access_delay: [2ms, 18ms], sink_delay: 1ms";
    let runs = run(
        "laq,mvac",
        "duration: 10s\nwarmup: 5s",
        "rate: 500Mbps, delay: 10ms, buffer: 3000",
        flows,
    );
    assert_eq!(runs.len(), 2);
    for ([mean, _, used], target) in runs.into_iter().zip([1000.0, 1500.0]) {
        assert!(
            (mean / target - 1.0).abs() < 0.05 && used > 99.5,
            "{mean} for {target}, {used}"
        );
    }
}
