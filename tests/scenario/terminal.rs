//! What `run` prints, and the order that `--sort` and `--where` give to cases.

use serde_json::Value;

use super::PLAIN;
use crate::common::Workspace;

const RUN: &str = "run s.yaml --engine model";

fn sweep() -> Workspace {
    let workspace = Workspace::new();
    let sweep = "sweep: { aqm.max: [40, 6, 20, 10], traffic.flows: [1, 2] }";
    workspace.write("s.yaml", format!("{PLAIN}{sweep}"));
    workspace
}

#[test]
fn a_papers_experiment_fits_one_screen() {
    let line = "run laq-table1 --engine model";
    let text = Workspace::new().run(line).exits(0).stdout;
    let lines: Vec<&str> = text.lines().collect();
    assert!(lines.len() <= 30, "{text}");
    assert_eq!(text.matches("(packets)").count(), 1, "{text}");
    assert!(!text.contains("mismatches"), "{text}");
    let end = &lines[lines.len() - 8..];
    assert!(end[0].starts_with("aqm") && end[7].starts_with("DONE"));
    assert!(end.iter().all(|line| line.len() <= 80), "{text}");
    // Each claim that holds is followed at once by the next claim.
    for pair in lines.windows(2).filter(|it| it[0].starts_with("  holds")) {
        assert!(!pair[1].starts_with("   "), "{text}");
    }
}

#[test]
fn only_the_json_has_a_small_rounding() {
    let workspace = sweep();
    let text = workspace.run(&format!("{RUN} --json r.json")).exits(0);
    let results: Value = serde_json::from_str(&workspace.read("r.json")).unwrap();
    let parameters = results["runs"][0]["parameters"].as_array().unwrap();
    let max_p = parameters.iter().find(|it| it["name"] == "max_p").unwrap();
    assert!(max_p["rounded_to"].is_string(), "{max_p}");
    let line = "red: the hardware rounded weight 0.001 to 0.0009765625\n";
    assert!(text.stdout.contains(line), "{}", text.stdout);
}

#[test]
fn cases_are_sorted_under_limits() {
    let workspace = sweep();
    let ask = "--sort -delay_mean_ms --where 'delay_mean_ms<5000us' --where 'util_pct>=90%'";
    let reports = "--json r.json --html page.html";
    let text = workspace.run(&format!("{RUN} {ask} {reports}")).exits(0);
    let results: Value = serde_json::from_str(&workspace.read("r.json")).unwrap();
    let mean = |case: usize, name: &str| {
        let figure = &results["cases"][case]["metrics"][format!("links.0.{name}")];
        figure["mean"].as_f64().unwrap()
    };
    let delay = |case: &usize| mean(*case, "delay_mean_ms");
    let mut expected: Vec<usize> = (0..8).collect();
    expected.retain(|case| delay(case) < 5.0 && mean(*case, "util_pct") >= 90.0);
    expected.sort_by(|a, b| delay(b).total_cmp(&delay(a)));
    assert_eq!(expected, [5, 7, 3]);
    assert_eq!(results["ranking"]["cases"], Value::from(expected));

    let rows = text.stdout.lines().skip(1).take(3);
    let firsts = rows.map(|row| row.split(' ').next().unwrap());
    assert!(firsts.eq(["20", "10", "6"]), "{}", text.stdout);
    let best = "Highest delay_mean_ms: red at aqm.max=20, traffic.flows=2.";
    assert!(
        text.stdout
            .contains("delay_mean_ms < 5 and util_pct >= 90: 3 of 8")
    );
    assert!(text.stdout.contains(best) && workspace.read("page.html").contains(best));

    for shard in [1, 2] {
        let line = format!("{RUN} --shard {shard}/2 --json {shard}.json");
        workspace.run(&line).exits(0);
    }
    for again in [format!("merge 1.json 2.json {ask}"), "merge r.json".into()] {
        assert_eq!(workspace.run(&again).exits(0).stdout, text.stdout);
    }
    let none = workspace.run("merge r.json --sort loss_pct --where 'loss_pct<0'");
    let none = none.exits(0).stdout;
    assert!(
        none.contains("0 of 8") && !none.contains("Lowest"),
        "{none}"
    );
}

#[test]
fn a_ranking_that_cannot_be_made_is_refused() {
    let workspace = sweep();
    for (flags, wanted) in [
        ("--sort los_pct", "Did you mean `loss_pct`?"),
        ("--where loss_pct", "in quotes"),
        ("--where 'loss_pct<few'", "`few` is not a number"),
        ("--where 'delay_mean_ms<5Mbps'", "is not a time"),
    ] {
        workspace.run(&format!("{RUN} {flags}")).refused(&[wanted]);
    }
    // Only the results tell that a link is missing, and they are still reported.
    let late = workspace.run(&format!("{RUN} --sort links.1.loss_pct"));
    let late = late.exits(2);
    assert!(late.stdout.contains("DONE") && late.stderr.contains("`links.1.loss_pct`"));
}
