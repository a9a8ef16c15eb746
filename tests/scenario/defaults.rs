//! Defaults fill an ordinary link, or the run says why they do not.

use serde_json::Value;

use crate::common::Workspace;

/// The runs of `aqm` on a 10 Mb/s link, with CUBIC flows that have the keys in `senders`.
fn runs(aqm: &str, senders: &str, seconds: u32) -> Vec<Value> {
    let workspace = Workspace::new();
    let yaml = format!(
        "aqm: {aqm}\nduration: {seconds}s\nlinks: {{ rate: 10Mbps, delay: 10ms }}\n\
         traffic: {{ type: tcp, cc: cubic, max_window: none, {senders} }}"
    );
    workspace.write("link.yaml", yaml);
    let results = workspace
        .run("run link.yaml --engine model --json -")
        .exits(0)
        .json();
    results["runs"].as_array().unwrap().clone()
}

fn utilisation(run: &Value) -> f64 {
    run["links"][0]["util_pct"].as_f64().unwrap()
}

#[test]
fn every_algorithm_uses_the_link_or_warns() {
    let runs = runs("all", "stack: linux, flows: 50", 10);
    assert_eq!(runs.len(), aqm_cosim::aqm::algorithms().count());
    for run in &runs {
        let has_warned = run["warnings"].to_string().contains("less than 80%");
        assert_eq!(has_warned, utilisation(run) < 80.0, "{}", run["aqm"]);
    }
    let newque = runs.iter().find(|run| run["aqm"] == "newque").unwrap();
    assert!(newque["warnings"].to_string().contains("raise aqm.down"));
}

#[test]
fn one_flow_starves_only_under_the_papers_readings() {
    for (name, reading, stack) in [
        ("newque", "signal: always", "stack: linux"),
        ("aqmrd", "idle_decay: false", "stack: ns2"),
    ] {
        let aqm = format!("[{name}, {{ name: {name}, label: paper, {reading} }}]");
        let runs = runs(&aqm, stack, 20);
        let (usual, paper) = (utilisation(&runs[0]), utilisation(&runs[1]));
        assert!(usual >= 80.0 && paper < 50.0, "{name}: {usual}, {paper}");
    }
}
