//! Coverage and mutation: that they find what is missed, and only that.

use serde_json::Value;

use crate::common::Workspace;

const OWN: &str = "verify --aqm droptail --source core.sv --top core --events 20000 --json -";

/// Drop-tail, with `logic` from line 2 driving the bit `stray` of each response.
fn core_with(logic: &str) -> Workspace {
    let workspace = Workspace::new();
    let ports = "input clk_i, rst_ni, in_valid_i, out_ready_i, input [255:0] in_beat_i, output in_ready_o, \
                 output logic out_valid_o, output logic [127:0] out_response_o";
    let rest = "assign in_ready_o = !out_valid_o || out_ready_i;
        always_ff @(posedge clk_i) out_valid_o <= rst_ni && (in_valid_i || !in_ready_o);
        always_ff @(posedge clk_i) if (in_ready_o) out_response_o <= {stray, {3{in_beat_i[6:4] == 3'b011}}, 1'b0};";
    workspace.write(
        "core.sv",
        format!("module core ({ports}); logic stray;\n{logic}\n{rest}\nendmodule\n"),
    );
    workspace
}

#[test]
fn stress_covers_all_of_red() {
    let workspace = Workspace::new();
    let results = workspace
        .run("verify --aqm red --min-coverage 100 --lcov red.info --json -")
        .exits(0)
        .json();
    let lines = results["runs"][0]["coverage"]["lines"]["total"]
        .as_u64()
        .unwrap();
    let lcov = workspace.read("red.info");
    assert!(lcov.contains("SF:rtl/common/aqm_shell.sv\n") && !lcov.contains(",0\n"));
    assert!(lines > 50 && lcov.matches("\nDA:").count() as u64 == lines);

    let short = workspace
        .run("verify --aqm red --min-coverage 100 --events 60")
        .exits(1)
        .stdout;
    assert!(
        short.contains("bin coverage is") && short.contains("red missed"),
        "{short}"
    );
}

#[test]
fn a_missed_line_and_an_exclusion_with_no_reason_fail() {
    let workspace = core_with(
        "always_ff @(posedge clk_i) if (in_beat_i[191:128] == 64'd12345)
           stray <= 1;
         else stray <= 0;
         // Only a fault gets here.
         // verilator coverage_off
         always_ff @(posedge clk_i) if (in_beat_i[191:128] == 64'd54321) $display(\"never\");
         /* verilator coverage_on */ /* verilator coverage_off */ /* verilator coverage_on */",
    );
    let results = workspace
        .run(&format!("{OWN} --compare verdicts --min-coverage 100"))
        .exits(1)
        .json();
    let run = &results["runs"][0];
    assert_eq!(
        run["coverage"]["lines"]["missed"],
        serde_json::json!(["core.sv:2", "core.sv:3"])
    );
    assert_eq!(
        run["coverage"]["exclusions"][0]["reason"],
        "Only a fault gets here."
    );
    let unmet = run["unmet"].to_string();
    assert!(
        unmet.contains("line coverage is")
            && unmet.contains("core.sv:8")
            && !unmet.contains("core.sv:6"),
        "{unmet}"
    );
}

fn lines(mutants: &Value) -> Vec<u64> {
    mutants
        .as_array()
        .unwrap()
        .iter()
        .map(|mutant| mutant["line"].as_u64().unwrap())
        .collect()
}

#[test]
fn only_a_proof_makes_a_mutant_equivalent() {
    // Line 2 waits for a value that stress never sends. Line 3 is never true, which takes a proof.
    let workspace = core_with(
        "wire rare = in_beat_i[127:64] == 64'h0123_4567_89ab_cdef;
         wire never = in_beat_i[23:16] < 8'd3 && in_beat_i[23:16] > 8'd200;
         assign stray = rare || never;",
    );
    let results = workspace
        .run(&format!("{OWN} --mutate 40 --min-score 100"))
        .exits(1)
        .json();
    let (run, mutation) = (&results["runs"][0], &results["runs"][0]["mutation"]);
    let (survivors, equivalent) = (
        lines(&mutation["survivors"]),
        lines(&mutation["equivalent"]),
    );
    assert!(
        survivors.contains(&2) && equivalent.contains(&3),
        "{mutation}"
    );
    // On line 2, only a fault that waits for a bit that already spoils the match can be harmless.
    let mut proved = mutation["equivalent"].as_array().unwrap().iter();
    assert!(
        proved.all(|mutant| mutant["line"] != 2 || mutant["change"].to_string().contains("while")),
        "{mutation}"
    );
    assert_eq!(
        mutation["caught"].as_u64().unwrap() as usize + survivors.len() + equivalent.len(),
        40
    );
    assert!(run["mismatches"] == 0 && run["unmet"].to_string().contains("mutation score"));
}

#[test]
fn a_sample_of_mutants_of_red_is_caught() {
    let results = Workspace::new()
        .run("verify --aqm red --mutate 20 --min-score 90 --json -")
        .exits(0)
        .json();
    assert!(results["runs"][0]["mutation"]["caught"].as_u64().unwrap() >= 15);
}

#[test]
fn no_events_is_no_pass() {
    Workspace::new()
        .run("verify --aqm droptail --events 0")
        .refused(&["nothing to compare"]);
}
