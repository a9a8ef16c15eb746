//! Stored files open whole, and mean what they meant.

use super::{assert_within, folder_with_fault, stored_json, users_folder};

#[test]
fn a_scenario_gives_the_figures_that_it_gave() {
    let results = users_folder()
        .run("run plain.yaml --engine model --json -")
        .exits(0)
        .json();
    let old = stored_json("json/plain.json");
    for run in 0..2 {
        for key in ["verdicts", "causes", "offered", "links", "groups", "flows"] {
            assert_within(&old["runs"][run][key], &results["runs"][run][key], key);
        }
    }
}

#[test]
fn results_are_reported_again_with_nothing_lost() {
    let workspace = users_folder();
    for (name, code) in [
        ("run-network", 0),
        ("run-slotted", 0),
        ("verify", 0),
        ("replay", 1),
        ("board", 0),
    ] {
        let file = format!("json/{name}.json");
        let line = format!(
            "merge {file} --json - --html page.html --junit tests.xml --synth json/synth.json"
        );
        assert_within(
            &stored_json(&file),
            &workspace.run(&line).exits(code).json(),
            name,
        );
    }
}

#[test]
fn shards_merge_into_the_whole() {
    let merged = users_folder().run("merge json/shard-2.json json/shard-1.json --json -");
    assert_within(
        &stored_json("json/plain.json"),
        &merged.exits(0).json(),
        "merged",
    );
}

#[test]
fn a_saved_failure_shows_its_fault_and_passes_without_it() {
    let workspace = folder_with_fault();
    let old = &stored_json("json/replay.json")["runs"][0];
    let new = &workspace
        .run("replay failure.events --rtl faulty --json -")
        .exits(1)
        .json()["runs"][0];
    for place in ["/events", "/failure/event", "/failure/differences"] {
        assert_within(
            old.pointer(place).unwrap(),
            new.pointer(place).unwrap(),
            place,
        );
    }
    let passed = workspace
        .run("replay failure.events every_line.events --json -")
        .exits(0)
        .json();
    assert_eq!(passed["runs"][1]["causes"]["forced"], 2);
    assert_eq!(passed["runs"][1]["causes"]["overflow"], 1);
}

#[test]
fn a_budget_holds_and_its_limits_still_bind() {
    let workspace = users_folder();
    workspace
        .run("synth --aqm droptail --budget budget.json")
        .exits(0);
    workspace.edit("budget.json", "799", "1");
    workspace
        .run("synth --aqm droptail --budget budget.json")
        .exits(1);
}

#[test]
fn an_exported_tree_passes() {
    let workspace = users_folder();
    let results = workspace
        .run("verify --rtl tree --aqm red,codel --events 200000 --json -")
        .exits(0);
    assert_eq!(
        results.json()["rtl_hash"],
        workspace.read("tree/rtl_hash.txt").trim()
    );
    workspace
        .run("verify --rtl tree --aqm red --block sume --block-rounds 6")
        .exits(0);
}

#[test]
#[ignore = "compiles every core; `make test-release` runs it"]
fn every_core_of_an_exported_tree_passes() {
    let workspace = users_folder();
    let models = workspace.read("models.txt");
    let names: Vec<&str> = models
        .lines()
        .filter_map(|line| line.split(' ').next())
        .collect();
    workspace
        .run(&format!("verify --rtl tree --aqm {}", names.join(",")))
        .exits(0);
    workspace
        .run("verify --rtl tree --aqm pie --block all")
        .exits(0);
    workspace.run("synth --rtl tree --aqm red").exits(0);
}

#[test]
fn the_shell_of_an_exported_tree_is_proved() {
    users_folder()
        .run("prove --rtl tree --aqm droptail --timeout 30s")
        .exits(0);
}
