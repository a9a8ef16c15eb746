//! What fails a synthesis: defects, budgets, and a verification that does not vouch for it.

use serde_json::json;

use crate::common::Workspace;

#[test]
fn each_defect_fails_and_is_named() {
    let cases = [
        ("always @* if (a) q = b;", "latch: top.q"),
        ("always_comb if (a) q = b;", "latch: top.q"),
        (
            "always_ff @(posedge clk) q <= a; always_ff @(posedge clk) q <= b;",
            "multiple drivers: top.q",
        ),
        ("assign q = a; assign q = 1'b0;", "multiple drivers: top.q"),
        ("logic x; assign q = x ^ a;", "no driver: top.x"),
        ("logic x; assign x = a & q; assign q = x ^ b;", "logic loop"),
        (
            "logic bits[128]; always_ff @(posedge clk) if (a) bits[at] <= b; assign q = bits[at];",
            "untimed cells: bits (1 x RAM128X1S)",
        ),
    ];
    for (body, expected) in cases {
        let workspace = Workspace::new();
        let ports = "input logic clk, a, b, input logic [6:0] at, output logic q";
        workspace.write(
            "rtl/top.sv",
            format!("module top ({ports});\n{body}\nendmodule\n"),
        );
        let report = workspace
            .run("synth --rtl rtl --top top --json -")
            .exits(1)
            .json();
        assert_eq!(report["passed"], false);
        assert!(
            report["cores"][0]["failures"]
                .to_string()
                .contains(expected),
            "{body}: {report}"
        );
    }
}

#[test]
fn a_budget_passes_at_its_limit_and_fails_one_past_it() {
    let workspace = Workspace::new();
    let report = workspace
        .run("synth --aqm droptail --json -")
        .exits(0)
        .json();
    let run = |sume| {
        workspace.write(
            "budget.json",
            json!({ "version": 1, "sume": sume }).to_string(),
        );
        workspace.run("synth --aqm droptail --budget budget.json")
    };
    for key in ["luts", "total_luts", "ffs", "logic_delay_ps"] {
        let figure = report["cores"][0][key].as_u64().unwrap();
        run(json!({ "core": { key: figure - 1 }, "cores": { "droptail": { key: figure } } }))
            .exits(0);
        let failed = run(json!({ "core": { key: figure - 1 } })).exits(1);
        assert!(
            failed
                .stdout
                .contains(&format!("{key} is {figure}; the budget is at most")),
            "{}",
            failed.stdout
        );
    }
    run(json!({ "block": { "luts": 1 } })).refused(&["budget.json", "no limit"]);
}

#[test]
fn a_clock_budget_is_a_floor() {
    let workspace = Workspace::new();
    let counter = "module top (input logic clk, output logic [7:0] q); always_ff @(posedge clk) q <= q + 1; endmodule";
    workspace.write("rtl/top.sv", counter);
    for (mhz, code) in [(100, 0), (5000, 1)] {
        let budget = json!({ "version": 1, "ecp5": { "modules": { "top": { "fmax_mhz": mhz } } } });
        workspace.write("budget.json", budget.to_string());
        workspace
            .run("synth --rtl rtl --top top --target ecp5 --budget budget.json")
            .exits(code);
    }
}

#[test]
fn a_budget_that_could_never_apply_is_refused() {
    let workspace = Workspace::new();
    for (budget, part) in [
        (json!({ "version": 2 }), "version 1"),
        (json!({ "version": 1, "zynq": {} }), "`zynq`"),
        (
            json!({ "version": 1, "sume": { "core": { "lut": 1 } } }),
            "`luts`",
        ),
        (
            json!({ "version": 1, "sume": { "core": { "luts": -1 } } }),
            "-1",
        ),
        (
            json!({ "version": 1, "sume": { "cores": { "rde": {} } } }),
            "`red`",
        ),
        (
            json!({ "version": 1, "sume": { "core": { "fmax_mhz": 1 } } }),
            "only `ecp5`",
        ),
        (
            json!({ "version": 1, "plus": { "block": { "logic_delay_ps": 1 } } }),
            "only `sume`",
        ),
    ] {
        workspace.write("budget.json", budget.to_string());
        workspace
            .run("synth --budget budget.json")
            .refused(&["budget.json", part]);
    }
}

#[test]
fn red_meets_the_projects_budget() {
    let workspace = Workspace::new();
    workspace.write("budget.json", include_str!("../../constraints/budget.json"));
    workspace
        .run("synth --aqm red --budget budget.json")
        .exits(0);
}

#[test]
fn only_a_passed_verification_of_the_same_rtl_vouches() {
    let workspace = Workspace::new();
    workspace
        .run("verify --aqm droptail --events 20000 --json verified.json")
        .exits(0);
    let line = "synth --aqm droptail --verified verified.json";
    let report = workspace.run(&format!("{line} --json -")).exits(0).json();
    workspace.run("export hashed").exits(0);
    assert_eq!(
        report["rtl_hash"],
        workspace.read("hashed/rtl_hash.txt").trim()
    );
    assert_eq!(report["cores"][0]["mismatches"], 0);
    assert!(report["cores"][0]["decisions"].as_u64().unwrap() > 1000);

    let refused = |line: &str, reason: &str| {
        let finished = workspace.run(line).exits(1);
        assert!(
            finished.stderr.contains(reason) && finished.stdout.is_empty(),
            "{finished:?}"
        );
    };
    refused(
        "synth --aqm red --verified verified.json",
        "no decision of `red`",
    );
    let partial = workspace
        .run("verify --aqm droptail --events 20000 --compare verdicts --json partial.json")
        .exits(0);
    assert!(partial.stdout.contains("only verdicts were compared"));
    refused(
        "synth --aqm droptail --verified partial.json",
        "left out the probes",
    );
    workspace.run("export tree").exits(0);
    workspace.run(&format!("{line} --rtl tree")).exits(0);
    workspace.write(
        "tree/rtl/aqm_pkg.sv",
        workspace.read("tree/rtl/aqm_pkg.sv") + "\n",
    );
    refused(&format!("{line} --rtl tree"), "other RTL");
    workspace.write(
        "verified.json",
        workspace
            .read("verified.json")
            .replace("\"passed\": true", "\"passed\": false"),
    );
    refused(line, "failed");
    workspace.write("verified.json", "{}");
    workspace.run(line).refused(&["verified.json", "schema"]);
}
