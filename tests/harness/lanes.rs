//! `--simulator lanes`: the same results as Verilator's, and what it refuses.

use serde_json::Value;

use super::blind_spots::{CORE, core_with};
use crate::common::Workspace;

/// The runs of a command on each simulator, without the key that names it.
fn on_both(workspace: &Workspace, command: &str, code: i32) -> [Value; 2] {
    ["verilator", "lanes"].map(|simulator| {
        let line = format!("{command} --simulator {simulator} --json -");
        let mut runs = workspace.run(&line).exits(code).json()["runs"].take();
        for run in runs.as_array_mut().unwrap() {
            let named = run.as_object_mut().unwrap().shift_remove("simulator");
            assert_eq!(
                named.is_some(),
                simulator == "lanes" && run["mismatches"] == 0
            );
        }
        runs
    })
}

#[test]
fn stress_seeds_and_links_give_verilators_figures() {
    let workspace = Workspace::new();
    let [verilator, lanes] = on_both(&workspace, "verify --aqm red --block none --events 5e4", 0);
    assert_eq!(verilator, lanes);

    // More runs than lanes, of two lengths, with two cores in each.
    workspace.write(
        "chain.yaml",
        "{ duration: 2s, seeds: 9, aqm: red, sweep: { duration: [2s, 6s] },
           links: [{ rate: 10Mbps, buffer: 50 }, { rate: 8Mbps, buffer: 50 }],
           traffic: [{ type: poisson, rate: 11Mbps, size: 1000 }] }",
    );
    let [verilator, lanes] = on_both(&workspace, "run chain.yaml", 0);
    assert!(verilator.as_array().unwrap().len() == 18 && verilator == lanes);
}

#[test]
fn verilator_repeats_a_failure_and_lanes_replay_it() {
    let workspace = core_with(
        "logic [15:0] waited;
         always_ff @(posedge clk_i) waited <= !rst_ni || out_ready_i ? 0 : waited + 1;
         assign wrong = waited >= 1024;",
    );
    let verify = format!("verify --aqm droptail --events 2e4 {CORE}");
    let [verilator, lanes] = on_both(&workspace, &verify, 1);
    assert_eq!(
        verilator[0]["failure"]["event"],
        lanes[0]["failure"]["event"]
    );
    assert_eq!(verilator[0]["mismatches"], lanes[0]["mismatches"]);
    let saved = lanes[0]["failure"]["saved"]["path"].as_str().unwrap();
    workspace
        .run(&format!("replay {saved} {CORE} --simulator lanes"))
        .exits(1);
}

#[test]
fn rtl_that_synthesis_reads_differently_fails() {
    let workspace = core_with(
        "\n`ifdef SYNTHESIS\nassign wrong = in_beat_i[31:16] == 7;\n`else\nassign wrong = 0;\n`endif",
    );
    let verify = format!("verify --aqm droptail --events 2e4 {CORE} --simulator lanes");
    let text = workspace.run(&verify).exits(1).stdout;
    assert!(
        text.contains("simulation and synthesis read the RTL differently"),
        "{text}"
    );
}

#[test]
fn what_lanes_cannot_simulate_is_refused_by_name() {
    let refusals = [
        (
            "always_latch if (in_valid_i) wrong = in_beat_i == 1;",
            "a latch",
        ),
        (
            "always_ff @(negedge clk_i) wrong <= in_beat_i == 1;",
            "not on the rising edge",
        ),
        (
            "always_ff @(posedge in_valid_i) wrong <= in_beat_i == 1;",
            "not on the rising edge",
        ),
        (
            "assign wrong = in_beat_i[15:8] ** in_beat_i[18:16] == 7;",
            "`$pow`",
        ),
        (
            "wire again = wrong | in_beat_i[0]; assign wrong = again & in_beat_i[1];",
            "loop",
        ),
    ];
    for (logic, cause) in refusals {
        let verify = format!("verify --aqm droptail {CORE} --simulator lanes");
        // Yosys gives a latch no source line.
        let place = if cause == "a latch" { "" } else { "core.sv:4" };
        core_with(logic)
            .run(&verify)
            .refused(&[place, "lanes cannot simulate", cause]);
    }
    let workspace = Workspace::new();
    for flags in [
        "verify --aqm droptail --coverage",
        "verify --aqm droptail --netlist",
        "run slotted --engine rtl",
    ] {
        workspace
            .run(&format!("{flags} --simulator lanes"))
            .refused(&["--simulator lanes"]);
    }
}

#[test]
fn bench_counts_packets_for_every_contender() {
    let bench = "bench --aqm red --events 4000 --rounds 1 --simulator lanes --json -";
    let results = Workspace::new().run(bench).exits(0).json();
    let rows = results["rows"].as_array().unwrap();
    let kinds: Vec<_> = rows
        .iter()
        .map(|row| (row["workload"].as_str().unwrap(), row["own_rtl"] == true))
        .collect();
    assert_eq!(
        kinds,
        [("slotted", false), ("mixed", false), ("slotted", true)]
    );
    for speed in rows
        .iter()
        .flat_map(|row| row["contenders"].as_array().unwrap())
    {
        assert!(
            speed["packets_per_processor_second"].as_f64().unwrap() > 0.0,
            "{speed}"
        );
    }
    // RED decides once for each packet, so the two counts agree.
    let cosim = &rows[0]["contenders"][1];
    assert!(
        cosim["contender"] == "cosim"
            && cosim["packets_per_second"] == results["cores"][0]["cosim"]
    );
    assert!(results["clocks"][0]["lanes"].as_f64().unwrap() > 0.0);
}
