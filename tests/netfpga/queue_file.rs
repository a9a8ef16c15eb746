//! The one file that `export --queue` writes.

use assert_cmd::Command;

use crate::common::{Finished, Workspace, tool};

const SCENARIO: &str = "
version: 1
duration: 20ms
aqm: { name: red, min: 5, max: 15, weight: 0.1 }
links: [{ rate: 100Mbps, delay: 1ms, buffer: 40 }]
traffic: [{ type: onoff, flows: 1, rate: 150Mbps, size: 500, on: 10s, off: 1ms }]
";

#[test]
fn it_keeps_axi_streams_rules_and_sets_itself_up() {
    let workspace = Workspace::new();
    workspace.write("link.yaml", SCENARIO);
    let flags = "--scenario link.yaml --width 64 --clock-mhz 12.5";
    workspace
        .run(&format!("export out --queue my_queue {flags}"))
        .exits(0);
    let text = workspace.read("out/my_queue.v");
    assert_eq!(text.matches("\nmodule ").count(), 1);
    assert!(text.contains("`timescale") && !text.contains("s_axil_aclk)"));

    let queue = "--source out/my_queue.v --top my_queue --clock-mhz 12.5";
    workspace.run(&format!("verify {queue}")).exits(0);
    let results = workspace
        .run(&format!("run link.yaml {queue} --json -"))
        .exits(0)
        .json();
    // Drop-tail would stand at 40 packets.
    let link = &results["runs"][0]["links"][0];
    assert!(
        (5.0..22.0).contains(&link["queue_mean"].as_f64().unwrap()),
        "{link:#}"
    );
}

fn quietly(workspace: &Workspace, variable: &str, program: &str, words: &str) -> String {
    let mut command = Command::new(tool(variable, program));
    let command = command
        .current_dir(workspace.path(""))
        .args(words.split(' '));
    let finished = Finished::of(command).exits(0);
    assert_eq!(finished.stderr, "");
    finished.stdout
}

#[test]
fn around_a_users_core_it_is_plain_verilog_with_no_unknown_output() {
    let workspace = Workspace::new();
    workspace.write("link.yaml", SCENARIO);
    workspace.write("queue_tb.v", include_str!("queue_tb.v"));
    workspace.run("export start --starter mine").exits(0);
    let core = "--aqm droptail --source start/mine.sv --top mine";
    let line = format!("export . --queue my_queue --scenario link.yaml --clock-mhz 100 {core}");
    workspace.run(&line).exits(0);
    let run = |variable, program, words| quietly(&workspace, variable, program, words);
    run(
        "VERILATOR",
        "verilator",
        "--lint-only -Wall --language 1364-2005 my_queue.v",
    );
    run(
        "IVERILOG",
        "iverilog",
        "-g2005 -Wtimescale -o bench my_queue.v queue_tb.v",
    );
    assert!(run("VVP", "vvp", "-n bench").starts_with("24 of 24 frames left"));
}
