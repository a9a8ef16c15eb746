//! Each kind of fault is found, named, shrunk and replayed.

use serde_json::Value;

use super::{BRIEFLY, workspace};
use crate::common::Workspace;

/// What the report says of each fault of faulty.sv, from 1 on.
const FAULTS: [&str; 23] = [
    "m_axis_tvalid fell",
    "m_axis_tdata changed",
    "m_axis_tvalid is high after 19 clocks of reset",
    "must not wait for tready",
    "left ",
    "changed: byte 1472",
    "too long",
    "cut short, with 192 bytes",
    "too long",
    "left twice",
    "out of order",
    "NotEct) left with Ce",
    "Ce) left with Ect0",
    "other, Ect",
    "a CE mark, but a wrong IPv4 checksum",
    "a CE mark, but a wrong IPv4 checksum",
    "came with tid",
    "was stuck until more traffic came",
    "s_axis_tready stays low",
    "stuck or lost",
    "(579 bytes",
    "none of",
    "fifty frames wait",
];
const FAULTY: &str = "--source faulty.sv --top faulty --ports fault.yaml";

fn with_fault(message: Option<&str>) -> Workspace {
    let number = message.map_or(0, |message| {
        1 + FAULTS.iter().position(|each| *each == message).unwrap()
    });
    with_number(number)
}

fn with_number(number: usize) -> Workspace {
    let workspace = workspace();
    plant(&workspace, number);
    workspace
}

fn plant(workspace: &Workspace, number: usize) {
    let map = format!(
        "version: 1\nreset: {{ port: rst, active: high, clocks: {} }}\n",
        16 + number
    );
    workspace.write("fault.yaml", map);
}

fn failures(results: &Value) -> impl Iterator<Item = &Value> {
    results["runs"]
        .as_array()
        .unwrap()
        .iter()
        .filter_map(|run| run.get("failure"))
}

#[test]
fn every_fault_is_found_and_named() {
    with_fault(None)
        .run(&format!("{BRIEFLY} {FAULTY}"))
        .exits(0);
    for (number, message) in (1..).zip(FAULTS) {
        let line = format!("{BRIEFLY} {FAULTY} --shrink-time 0 --json -");
        let results = with_number(number).run(&line).json();
        let faults: Vec<_> = failures(&results)
            .map(|failure| failure["fault"].as_str().unwrap())
            .collect();
        assert!(
            faults.iter().any(|fault| fault.contains(message)),
            "{number}: {faults:?}"
        );
        assert_eq!(results["passed"], false);
    }
}

/// Replays a failure, which must fail with the fault and pass without it. Returns its steps.
fn replayed(workspace: &Workspace, failure: &Value, message: &str) -> u64 {
    let waves = workspace.read(failure["waves"].as_str().unwrap());
    assert!(waves.contains("m_axis_tvalid") && waves.contains("$enddefinitions"));
    let command = failure["saved"]["replay"]
        .as_str()
        .unwrap()
        .strip_prefix("aqm-cosim ")
        .unwrap();
    assert!(workspace.run(command).exits(1).stdout.contains(message));
    plant(workspace, 0);
    workspace.run(command).exits(0);
    failure["saved"]["events"].as_u64().unwrap()
}

#[test]
fn a_failure_of_verify_is_shrunk_and_replayed() {
    // A mark needs 8 frames to wait, and an overflow 63.
    for (message, most) in [(FAULTS[14], 12), (FAULTS[17], 72)] {
        let workspace = with_fault(Some(message));
        let line = format!("{BRIEFLY} {FAULTY} --shard 2/3 --shrink-time 10min --json -");
        let results = workspace.run(&line).exits(1).json();
        let steps = replayed(&workspace, failures(&results).next().unwrap(), message);
        assert!(steps <= most, "{steps}");
    }
}

#[test]
fn a_failure_under_traffic_is_shrunk_and_replayed() {
    let workspace = with_fault(Some(FAULTS[14]));
    let line = format!("run link.yaml {FAULTY} --clock-mhz 10 --shrink-time 10min --json -");
    let results = workspace.run(&line).exits(1).json();
    let steps = replayed(&workspace, failures(&results).next().unwrap(), FAULTS[14]);
    assert!(steps <= 12, "{steps}");
}

#[test]
fn under_traffic_a_stuck_frame_is_not_counted_as_a_drop() {
    let workspace = with_fault(Some(FAULTS[17]));
    let scenario = "duration: 5ms\nlinks: { rate: 1Gbps }\ntraffic: { type: cbr, rate: 2Gbps }";
    workspace.write("overload.yaml", scenario);
    let line = format!("run overload.yaml {FAULTY} --clock-mhz 10 --shrink-time 0");
    assert!(workspace.run(&line).exits(1).stdout.contains(FAULTS[17]));
}

#[test]
fn a_bad_event_file_is_refused_with_its_line() {
    let workspace = with_fault(None);
    let refused = |text: &str, parts: &[&str]| {
        workspace.write("bad.events", text);
        workspace
            .run(&format!("replay bad.events {FAULTY}"))
            .refused(parts);
    };
    refused(
        "aqm-cosim frames 2\n",
        &["bad.events", "aqm-cosim frames 1"],
    );
    refused("aqm-cosim events 1\naqm red\n", &["aqm-cosim frames 1"]);
    refused("aqm-cosim frames 1\n", &["no frame"]);
    for (lines, part) in [
        ("take\nsend 1 length=59", "60 or more"),
        ("take\nsend 1 lenght=64", "Did you mean `length`"),
        ("take\nsend 1 length=64 length=65", "twice"),
        ("take\nsend 1 length=64 gaps=100", "0 to 99"),
        ("send 2 length=64\noffer 2 length=64", "must rise"),
        ("take\nsink 0", "1 to 100"),
        ("take\nclock-mhz 0", "MHz"),
        ("take\nreset", "not allowed"),
    ] {
        refused(
            &format!("aqm-cosim frames 1\n{lines}\n"),
            &["bad.events:3", part],
        );
    }
    workspace
        .run("replay bad.events")
        .refused(&["whole queue", "--source"]);
}
