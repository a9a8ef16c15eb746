//! Sweeps through the command: statistics, claims, shards and the time series.

use serde_json::{Value, json};

use super::PLAIN;
use crate::common::{Finished, Workspace};

const SWEEP: &str = "seeds: 3\nsweep: { aqm: [red, droptail], traffic.flows: [1, 2, 3] }\n";

fn sweep(more: &str) -> Workspace {
    let workspace = Workspace::new();
    workspace.write("sweep.yaml", format!("{PLAIN}{SWEEP}{more}"));
    workspace
}

#[test]
fn intervals_follow_from_the_runs_whatever_the_jobs() {
    let workspace = sweep("");
    let one = workspace.run("run sweep.yaml --jobs 1 --json -").exits(0);
    assert_eq!(
        one.stdout,
        workspace
            .run("run sweep.yaml --jobs 5 --json -")
            .exits(0)
            .stdout
    );
    let results = one.json();
    let case = &results["cases"][2];
    assert_eq!(
        (&case["label"], &case["point"], &case["seeds"]),
        (&json!("red"), &json!({"traffic.flows": "2"}), &json!(3))
    );
    let losses = [6, 7, 8].map(|run| {
        results["runs"][run]["links"][0]["loss_pct"]
            .as_f64()
            .unwrap()
    });
    let mean = losses.iter().sum::<f64>() / 3.0;
    let deviation = (losses.iter().map(|loss| (loss - mean).powi(2)).sum::<f64>() / 2.0).sqrt();
    let estimate = &case["metrics"]["links.0.loss_pct"];
    assert!(deviation > 0.0 && (estimate["mean"].as_f64().unwrap() - mean).abs() < 1e-9);
    assert!(
        (estimate["ci95"].as_f64().unwrap() / (4.3027 * deviation / 3f64.sqrt()) - 1.0).abs()
            < 1e-4
    );
    let alone = workspace
        .run("run sweep.yaml --only 7 --json -")
        .exits(0)
        .json();
    assert_eq!(alone["runs"], json!([results["runs"][6]]));
}

#[test]
fn claims_are_judged_from_the_results() {
    let overload = "at: { traffic.flows: [2, 3] }";
    let workspace = sweep(&format!(
        "claims:
  - {{ says: a, of: red, metric: queue_mean, below: droptail, by: 40%, {overload}, required: true }}
  - {{ says: b, of: red, metric: queue_mean, above: droptail, {overload} }}
  - {{ says: c, of: droptail, metric: loss_pct, near: [16.7, 44.4], within: 40%, {overload} }}
  - {{ says: d, of: droptail, metric: loss_pct, above: 5 }}
  - {{ says: e, of: red, metric: loss_pct, above: droptail, at: {{ traffic.flows: 3 }} }}
  - {{ says: f, of: red, metric: groups.poisson.completion.mean_ms, below: 1 }}"
    ));
    let results = workspace
        .run("run sweep.yaml --engine model --json -")
        .exits(0)
        .json();
    let column = |name: &str| {
        results["claims"]
            .as_array()
            .unwrap()
            .iter()
            .map(|claim| claim[name].clone())
            .collect::<Value>()
    };
    assert_eq!(
        column("standing"),
        json!(["holds", "fails", "holds", "fails", "unclear", "fails"])
    );
    assert_eq!(column("held"), json!([2, 0, 2, 2, 0, 0]));

    let broken = workspace
        .run("run sweep.yaml --engine model --set aqm.min=49 --set aqm.max=50 --junit junit.xml")
        .exits(1);
    assert!(
        broken
            .stdout
            .contains("FAILED: a required claim does not hold: a"),
        "{}",
        broken.stdout
    );
    assert!(
        broken.stdout.contains("sweep.yaml --set aqm.min=49")
            && workspace.read("junit.xml").contains("<failure")
    );
    let narrowed = workspace
        .run("run sweep.yaml --engine model --aqm droptail --json -")
        .exits(0)
        .json();
    let claims = narrowed["claims"].as_array().unwrap();
    let untested = claims.iter().filter(|it| it["standing"] == "not tested");
    assert_eq!((claims.len(), untested.count()), (6, 4));
}

#[test]
fn a_claim_that_could_never_be_judged_is_refused() {
    for (claim, wanted) in [
        ("of: rde, metric: loss_pct, below: 1", "claims.0.of"),
        (
            "of: red, metric: los_pct, below: 1",
            "Did you mean `loss_pct`?",
        ),
        (
            "of: red, metric: links.1.loss_pct, below: 1",
            "claims.0.metric",
        ),
        (
            "of: red, metric: loss_pct, below: 1, above: 0",
            "exactly one",
        ),
        ("of: red, metric: loss_pct, below: 1, within: 5%", "give by"),
        (
            "of: red, metric: loss_pct, below: [1, 2]",
            "one for each value",
        ),
        (
            "of: red, metric: loss_pct, below: 1, at: { traffic.flows: 9 }",
            "Allowed: 1, 2, 3",
        ),
    ] {
        sweep(&format!("claims: [{{ says: x, {claim} }}]"))
            .run("run sweep.yaml")
            .refused(&[wanted]);
    }
}

/// Runs `command` whole, and as three shards under GNU parallel.
fn assert_shards_merge(workspace: &Workspace, command: &str) {
    let mut parallel = assert_cmd::Command::new("parallel");
    parallel
        .current_dir(workspace.path(""))
        .env("PARALLEL_HOME", workspace.path(""));
    parallel
        .args([
            "--halt",
            "now,fail=1",
            "--quote",
            env!("CARGO_BIN_EXE_aqm-cosim"),
        ])
        .args(command.split(' '));
    Finished::of(parallel.args("--shard {}/3 --json {}.json ::: 1 2 3".split(' '))).exits(0);
    let whole = workspace
        .run(&format!("{command} --json whole.json --html whole.html"))
        .exits(0);
    let merged = workspace
        .run("merge 3.json 1.json 2.json --json merged.json --html merged.html")
        .exits(0);
    assert_eq!(merged.stdout, whole.stdout);
    assert!(workspace.read("merged.json") == workspace.read("whole.json"));
    assert!(workspace.read("merged.html") == workspace.read("whole.html"));
}

#[test]
fn shards_of_a_sweep_merge_into_the_whole() {
    let workspace = sweep("claims: [{ says: x, of: red, metric: util_pct, above: 50 }]");
    assert_shards_merge(&workspace, "run sweep.yaml slotted");
    workspace
        .run("merge 1.json 3.json")
        .refused(&["missing: 2/3"]);
    workspace
        .run("merge 1.json 2.json 3.json 2.json")
        .refused(&["shard 2/3 is repeated"]);
    workspace
        .run("merge 1.json 2.json whole.json")
        .refused(&["whole.json", "not made with --shard"]);
    workspace
        .run("merge sweep.yaml")
        .refused(&["sweep.yaml", "not the JSON"]);
    for (change, wanted) in [
        ("--shard 3/4", "shard 3/4"),
        ("--shard 3/3 --seed 2", "different commands"),
        ("--shard 3/3 --set aqm.min=4", "different commands"),
        ("--shard 3/3 --engine model", "different commands"),
    ] {
        workspace
            .run(&format!(
                "run sweep.yaml slotted {change} --json other.json"
            ))
            .exits(0);
        workspace
            .run("merge 1.json 2.json other.json")
            .refused(&["other.json", wanted]);
    }
    let mut cut: Value = serde_json::from_str(&workspace.read("3.json")).unwrap();
    cut["runs"].as_array_mut().unwrap().pop();
    workspace.write("3.json", cut.to_string());
    workspace
        .run("merge 1.json 2.json 3.json")
        .refused(&["3.json", "damaged"]);
    for shard in ["0/3", "4/3", "3", "1/19"] {
        workspace
            .run(&format!("run sweep.yaml --shard {shard}"))
            .refused(&["--shard"]);
    }
}

#[test]
fn shards_of_a_regression_merge_into_the_whole() {
    assert_shards_merge(
        &Workspace::new(),
        "verify --aqm red,droptail --events 200000",
    );
}

#[test]
fn the_csv_holds_every_runs_series_and_no_formula() {
    let workspace = sweep("series_points: 10");
    workspace.edit("sweep.yaml", "name: red", "name: red, label: '=1+1'");
    workspace
        .run("run sweep.yaml --engine model --csv series.csv --json with.json")
        .exits(0);
    let without = workspace
        .run("run sweep.yaml --engine model --json -")
        .exits(0);
    assert!(workspace.read("with.json") == without.stdout);
    let mut reader = csv::Reader::from_path(workspace.path("series.csv")).unwrap();
    let heading = reader
        .headers()
        .unwrap()
        .iter()
        .collect::<Vec<_>>()
        .join(" ");
    assert!(
        heading.starts_with("scenario aqm label traffic.flows seed link time_s queue_packets"),
        "{heading}"
    );
    let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
    assert_eq!(
        (rows.len(), &rows[0][2], &rows[0][6]),
        (18 * 10, "'=1+1", "0.05")
    );
    let mean = rows[70..80]
        .iter()
        .map(|row| row[7].parse::<f64>().unwrap())
        .sum::<f64>()
        / 10.0;
    assert!(
        (mean
            / without.json()["runs"][7]["links"][0]["queue_mean"]
                .as_f64()
                .unwrap()
            - 1.0)
            .abs()
            < 1e-3
    );
    workspace
        .run("run sweep.yaml --csv - --json -")
        .refused(&["name the same output"]);
}
