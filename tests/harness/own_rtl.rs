//! Users' own RTL, by way of the examples.

use super::planted::{NO_EVIDENCE, first_failure, first_field, replayed};
use crate::common::Workspace;

const PLAIN_RED: &str = "--source 'my rtl/plain_red.v' --top plain_red -I headers --param STAGES=3";

fn example() -> Workspace {
    let workspace = Workspace::new();
    workspace.write(
        "my rtl/plain_red.v",
        include_str!("../../examples/own_rtl/plain_red.v"),
    );
    workspace.write(
        "headers/beat.vh",
        include_str!("../../examples/own_rtl/include/beat.vh"),
    );
    workspace
}

#[test]
fn plain_verilog_with_another_depth_matches_on_what_it_reports() {
    let workspace = example();
    let verify = format!("verify --aqm red {PLAIN_RED} --json -");
    let results = workspace
        .run(&format!("{verify} --compare verdicts"))
        .exits(0)
        .json();
    let scenario = &results["runs"][1];
    assert!(
        scenario["cycles"].as_u64()
            < scenario["events"]
                .as_u64()
                .map(|events| events + events / 1000 + 5)
    );
    let failure = first_failure(&workspace, &format!("{verify} {NO_EVIDENCE}"));
    assert!(["average", "probability", "count"].contains(&first_field(&failure)));

    workspace.write(
        "red.f",
        "// The same, with its probes.\n+incdir+headers\n+define+PLAIN_RED_PROBES\nmy rtl/plain_red.v\n",
    );
    workspace
        .run("verify --aqm red --source red.f --top plain_red --min-coverage 100 --lcov out.info")
        .exits(0);
    assert!(
        workspace
            .read("out.info")
            .contains("SF:my rtl/plain_red.v\n")
    );
}

#[test]
fn a_bug_in_an_included_file_is_caught_and_shrunk() {
    let workspace = example();
    workspace.edit("headers/beat.vh", "177:176", "177:177");
    let line =
        format!("verify --aqm red {PLAIN_RED} --compare verdicts --shrink-time 10min --json -");
    let failure = first_failure(&workspace, &line);
    assert!(
        failure["saved"]["events"].as_u64().unwrap() <= 50,
        "{failure}"
    );
    assert_eq!(first_field(&replayed(&workspace, &failure)), "arrival");
}

#[test]
fn mistakes_are_named() {
    let workspace = example();
    let verify = |more: &str| workspace.run(&format!("verify {PLAIN_RED} {more}"));
    verify("").refused(&["one golden model", "--aqm"]);
    verify("--aqm red --param DEPTH=1").refused(&["DEPTH"]);
    verify("--aqm red --param 'STAGES=1); x'").refused(&["STAGES", "not a number"]);
    verify("--aqm red --source absent.v").refused(&["absent.v"]);
    workspace
        .run("verify --aqm red --source 'my rtl/plain_red.v' --top plain_red")
        .refused(&[" my rtl/plain_red.v:4", "beat.vh"]);
    workspace.edit(
        "my rtl/plain_red.v",
        "[255:0] in_beat_i",
        "[254:0] in_beat_i",
    );
    workspace.write(
        "my rtl/plain_red.v",
        workspace
            .read("my rtl/plain_red.v")
            .replace("rst_ni", "rst_n"),
    );
    verify("--aqm red").refused(&[
        "`rst_ni` is missing",
        "`in_beat_i` is an input of 255 bits",
        "drive port `rst_n`",
    ]);
}

#[test]
fn the_starter_core_verifies_runs_under_tcp_and_synthesises() {
    let workspace = Workspace::new();
    workspace.run("export . --starter mine").exits(0);
    let core = "--source mine.sv --top mine";
    workspace
        .run(&format!("verify --aqm droptail --events 100000 {core}"))
        .exits(0);
    let links = "links: [{ rate: 10Mbps, delay: 10ms, buffer: 200 }]";
    workspace.write(
        "tcp.yaml",
        format!(
            "version: 1\nduration: 5s\n{links}\ntraffic: [{{ type: tcp, flows: 8, ecn: true }}]"
        ),
    );
    let results = workspace
        .run(&format!(
            "run tcp.yaml {core} --param Threshold=20 --engine rtl --json -"
        ))
        .exits(0)
        .json();
    let link = |key: &str| results["runs"][0]["links"][0][key].as_f64().unwrap();
    assert!(
        link("mark_pct") > 0.0 && link("queue_mean") < 25.0 && link("util_pct") > 70.0,
        "{results}"
    );
    let sizes = workspace
        .run(&format!("synth {core} --param Threshold=20 --json -"))
        .exits(0)
        .json();
    assert!(sizes["cores"][0]["luts"].as_u64().unwrap() > 0);
}

#[test]
fn a_core_with_no_model_gets_its_registers() {
    let workspace = Workspace::new();
    workspace.write(
        "step.sv",
        include_str!("../../examples/own_model/step_marker.sv"),
    );
    let line = "run slotted --source step.sv --top step_marker --engine rtl --set slotted.slots=20000 --json -";
    let mean = |more: &str| {
        workspace.run(&format!("{line} {more}")).exits(0).json()["runs"][0]["links"][0]["queue_mean"].as_f64()
    };
    assert!(mean("--set aqm.reg0=3") <= Some(3.0) && mean("--set aqm.reg0=15") > Some(3.0));
}
