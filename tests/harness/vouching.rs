//! Nothing vouches for what did not run, and no claim vanishes.

use serde_json::Value;

use crate::common::Workspace;

const CLAIMING: &str = "\
duration: 2s
aqm: [red, droptail]
links: [{rate: 1Mbps, buffer: 50}]
traffic: [{type: poisson, rate: 2Mbps}]
sweep: {links.0.buffer: [40, 50]}
claims:
  - {says: it loses, of: red, metric: loss_pct, at: {links.0.buffer: [40, 50]}, above: 1, required: true, note: by design}
";
const HEADER: &str = "aqm-cosim events 1\naqm droptail\n";

#[track_caller]
fn vouches_not(workspace: &Workspace, flags: &str, reason: &str) {
    let finished = workspace
        .run(&format!("synth --aqm droptail {flags}"))
        .exits(1);
    assert!(finished.stderr.contains(reason), "{}", finished.stderr);
}

#[test]
fn only_a_whole_regression_of_the_very_design_vouches() {
    let workspace = Workspace::new();
    workspace.write("netlist stress", format!("{HEADER}beat arrival\n"));
    for line in [
        "verify --aqm droptail --events 2e4 --shard 1/2 --json 1.json",
        "verify --aqm droptail --events 2e4 --shard 2/2 --json 2.json",
        "merge 1.json 2.json --json whole.json",
        "replay 'netlist stress' --json replay.json",
        "run slotted --aqm droptail --json run.json",
    ] {
        workspace.run(line).exits(0);
    }
    vouches_not(&workspace, "--verified 1.json", "shard");
    vouches_not(&workspace, "--verified replay.json", "no decision");
    vouches_not(&workspace, "--verified run.json", "not a whole regression");
    vouches_not(&workspace, "--block --verified whole.json", "--block sume");
    workspace
        .run("synth --aqm droptail --verified whole.json")
        .exits(0);
}

#[test]
fn a_budget_must_limit_something_and_may_not_repeat_a_key() {
    let workspace = Workspace::new();
    for (section, reason) in [
        (
            r#""sume":{"cores":{"droptail":{"luts":1},"droptail":{"ffs":9999}}}"#,
            "twice",
        ),
        (
            r#""sume":{"modules":{"a":{"luts":1},"a":{"luts":2}}}"#,
            "twice",
        ),
        (r#""plus":{"core":{"luts":1}}"#, "no limit"),
        (
            r#""sume":{"cores":{"red":{"luts":1},"droptail":{"luts":null}}}"#,
            "no limit",
        ),
    ] {
        workspace.write("b.json", format!(r#"{{"version":1,{section}}}"#));
        workspace
            .run("synth --aqm droptail --budget b.json")
            .refused(&["b.json", reason]);
    }
}

#[test]
fn a_result_with_no_decision_does_not_pass_unless_it_is_a_mended_failure() {
    let workspace = Workspace::new();
    workspace.write("z.events", format!("{HEADER}beat tick\n"));
    workspace
        .run("replay z.events")
        .refused(&["z.events", "nothing to compare"]);
    workspace.edit(
        "z.events",
        "aqm droptail",
        "# Found by: verify\naqm droptail",
    );
    workspace.run("replay z.events --json z.json").exits(0);
    workspace.run("merge z.json").exits(0);
    for runs in ["", "{}", r#"{"decisions":5},{}"#] {
        workspace.write(
            "m.json",
            format!(r#"{{"schema":1,"passed":true,"runs":[{runs}]}}"#),
        );
        workspace.run("merge m.json").refused(&["m.json"]);
    }
}

#[test]
fn the_verdict_counts_only_what_a_model_checked() {
    let workspace = Workspace::new();
    workspace.write("a.events", format!("{HEADER}beat arrival\n"));
    workspace.write(
        "b.events",
        format!("{HEADER}engine rtl\nbeat arrival\nbeat arrival\n"),
    );
    let text = workspace.run("replay .").exits(0).stdout;
    assert!(
        text.contains("all 1 decisions; no golden model checked another 2"),
        "{text}"
    );
}

#[test]
fn shards_of_different_traces_are_not_joined() {
    let workspace = Workspace::new();
    workspace.write(
        "s.yaml",
        "aqm: [red, gred]\nlinks: [{rate: 1Mbps}]\ntraffic: [{type: trace, file: t.csv}]\n",
    );
    for (shard, length, name) in [(1, 100, "a"), (2, 100, "b"), (2, 101, "c")] {
        workspace.write("t.csv", format!("time,length\n0,{length}\n1,200\n"));
        let line = format!("run s.yaml --engine model --shard {shard}/2 --json {name}.json");
        workspace.run(&line).exits(0);
    }
    workspace.run("merge a.json b.json").exits(0);
    workspace
        .run("merge a.json c.json")
        .refused(&["input files"]);
}

#[test]
fn a_claim_that_did_not_run_is_not_tested_and_passes_only_in_a_narrowed_run() {
    let workspace = Workspace::new();
    workspace.write("c.yaml", CLAIMING);
    let run = |flags: &str, status| {
        let line = format!("run c.yaml --engine model --json r.json --junit r.xml {flags}");
        let text = workspace.run(&line).exits(status).stdout;
        let results: Value = serde_json::from_str(&workspace.read("r.json")).unwrap();
        assert!(text.contains("by design") && results["claims"][0]["note"] == "by design");
        (text, results["claims"][0]["standing"].clone())
    };
    assert_eq!(run("", 0).1, "holds");
    for (flags, status, element) in [
        ("--aqm gred", 0, "<skipped"),
        ("--only 1", 0, "<skipped"),
        ("--shard 1/2", 0, "<skipped"),
        ("--set aqm.0.label=mine", 1, "<failure"),
        ("--set sweep.links.0.buffer=40", 1, "<failure"),
    ] {
        let (text, standing) = run(flags, status);
        assert!(
            standing == "not tested" && text.contains("not tested"),
            "{flags}: {text}"
        );
        assert!(workspace.read("r.xml").contains(element), "{flags}");
        if !flags.contains("shard") {
            workspace.run("merge r.json").exits(status);
        }
    }
}

#[test]
fn junit_is_well_formed_whatever_a_label_holds() {
    let workspace = Workspace::new();
    workspace.write(
        "c.yaml",
        CLAIMING.replace("droptail", r#"{name: gred, label: "a\uFFFEb"}"#),
    );
    workspace
        .run("run c.yaml --engine model --junit r.xml")
        .exits(0);
    roxmltree::Document::parse(&workspace.read("r.xml")).unwrap();
}

#[test]
fn a_claim_compares_ones_own_core_with_a_model() {
    let workspace = Workspace::new();
    workspace.run("export . --starter mine").exits(0);
    let scenario = CLAIMING.replace("[red, droptail]", "[red, own]");
    workspace.write(
        "c.yaml",
        scenario.replace("above: 1,", "near: own, within: 0.01%,"),
    );
    workspace.run("run c.yaml").refused(&["--engine rtl"]);
    let line = "run c.yaml --source mine.sv --top mine --engine rtl --json -";
    let results = workspace.run(line).exits(1).json();
    assert_eq!(results["claims"][0]["standing"], "fails");
    assert_eq!(
        [&results["runs"][0]["engine"], &results["runs"][1]["engine"]],
        ["model", "rtl"]
    );
}
