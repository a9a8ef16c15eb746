//! Right queues pass, however they are built.

use serde_json::Value;

use super::{BRIEFLY, EXAMPLE, workspace};

fn stress(results: &Value) -> &Value {
    &results["runs"][1]
}

#[test]
fn the_example_passes_with_marks_and_drops() {
    let finished = workspace()
        .run(&format!("{BRIEFLY} {EXAMPLE} --json -"))
        .exits(0);
    assert!(!finished.stderr.contains("warning"), "{}", finished.stderr);
    let results = finished.json();
    assert_eq!(results["runs"][0]["verdicts"]["pass"], 1518 - 59);
    for verdict in ["pass", "mark", "drop"] {
        assert!(
            stress(&results)["verdicts"][verdict].as_u64().unwrap() > 50,
            "{verdict}"
        );
    }
}

#[test]
fn one_that_stalls_passes_with_its_sidebands_and_spare_ports() {
    let line = format!("{BRIEFLY} --source styles.sv --top stalling --json -");
    let finished = workspace().run(&line).exits(0);
    assert!(
        finished.stderr.contains("pause = 0, enable = 1"),
        "{}",
        finished.stderr
    );
    let results = finished.json();
    assert_eq!(stress(&results)["verdicts"]["drop"], 0);
    assert!(stress(&results)["queue"]["input_stalls"].as_u64().unwrap() > 0);
}

/// On 8 bits, a transfer is often the same as the one before it.
#[test]
fn one_that_is_a_byte_wide_passes() {
    let queue = "--source styles.sv --top stalling --param Width=8";
    workspace()
        .run(&format!("{BRIEFLY} {queue} --frame-bytes 60..200"))
        .exits(0);
}

#[test]
fn one_that_reorders_flows_and_drops_at_the_head_passes() {
    let workspace = workspace();
    let line = format!("{BRIEFLY} --source styles.sv --top slots");
    // Its slots hold 2 KiB.
    assert!(
        workspace
            .run(&line)
            .exits(0)
            .stderr
            .contains("with frames of 1519..9018 bytes")
    );
    workspace
        .run(&format!("{line} --frame-bytes 1..2048"))
        .exits(0);
    workspace
        .run(&format!(
            "{line} --frame-bytes 2049..2100 --shrink-time 0 --shard 1/3"
        ))
        .exits(1);
}

#[test]
fn a_slow_one_is_not_taken_for_stuck() {
    let line = "verify --events 300 --clock-mhz 10 --frame-bytes 60..200";
    workspace()
        .run(&format!(
            "{line} --source styles.sv --top slots --param Rest=20000"
        ))
        .exits(0);
}

#[test]
fn a_port_map_renames_ports() {
    let workspace = workspace();
    let map = "version: 1\nclock: ck\nreset: { port: clear, active: high }\n\
        inputs: { rx_byte: s_axis_tdata, rx_strobe: s_axis_tvalid, rx_end: s_axis_tlast, tx_accept: m_axis_tready }\n\
        outputs: { tx_byte: m_axis_tdata, tx_strobe: m_axis_tvalid, tx_end: m_axis_tlast, rx_accept: s_axis_tready }\n";
    workspace.write("map.yaml", map);
    let line = "verify --events 300 --frame-bytes 60..99 --source styles.sv --top bare_wire --ports map.yaml";
    workspace.run(line).exits(0);
    workspace.edit("map.yaml", "tx_end: m_axis_tlast, ", "");
    workspace
        .run(line)
        .refused(&["bare_wire", "`m_axis_tlast` is missing"]);
}

#[test]
fn what_is_not_for_a_queue_is_refused() {
    let workspace = workspace();
    let refused =
        |line: &str, parts: &[&str]| workspace.run(&format!("{line} {EXAMPLE}")).refused(parts);
    refused("verify --mutate 5", &["whole queue", "--mutate"]);
    refused("verify --simulator lanes", &["--simulator", "Verilator"]);
    refused("verify --clock-mhz 0", &["--clock-mhz"]);
    refused(
        "verify --frame-bytes 100..60",
        &["--frame-bytes", "MIN..MAX"],
    );
    refused("run slotted", &["slotted", "links and traffic"]);
    refused("run link.yaml --aqm red", &["--aqm", "behaviour"]);
    let stalling = "verify --source styles.sv --top stalling";
    workspace
        .run(&format!("{stalling} --frame-bytes 61..63"))
        .refused(&["tkeep"]);
    workspace
        .run(&format!("{stalling} --param Width=12"))
        .refused(&["S_AXIS_TDATA", "whole bytes"]);
}
