//! The papers' experiments against figures made elsewhere.

use serde_json::Value;

use crate::common::Workspace;

/// The name and text of each scenario in a built-in suite.
fn suite(name: &str) -> Vec<(String, String)> {
    let files = std::fs::read_dir(format!(
        "{}/sim/scenarios/{name}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap();
    let read = |path: std::path::PathBuf| {
        (
            path.file_stem().unwrap().to_str().unwrap().to_owned(),
            std::fs::read_to_string(path).unwrap(),
        )
    };
    files.map(|file| read(file.unwrap().path())).collect()
}

fn mean(results: &Value, label: &str, metric: &str, is_chosen: impl Fn(&Value) -> bool) -> f64 {
    let mut cases = results["cases"].as_array().unwrap().iter();
    cases
        .find(|case| case["label"] == label && is_chosen(&case["point"]))
        .unwrap()["metrics"][metric]["mean"]
        .as_f64()
        .unwrap()
}

#[test]
fn the_sdgred_experiment_matches_exact_and_floating_point_figures() {
    let results = Workspace::new()
        .run("run sdgred-slotted --engine model --json -")
        .exits(0)
        .json();
    let mut figures = csv::Reader::from_reader(&include_bytes!("../data/slotted/figures.csv")[..]);
    let rows: Vec<(String, String, f64, f64, f64)> =
        figures.deserialize().map(Result::unwrap).collect();
    assert_eq!(
        (rows.len(), results["runs"].as_array().unwrap().len()),
        (24, 240)
    );
    for (name, arrival, mql, throughput, delay) in rows {
        let (label, tolerance) = name
            .strip_suffix("_exact")
            .map_or((&*name, 0.03), |label| (label, 0.01));
        for (metric, expected) in [
            ("slotted.mql", mql),
            ("slotted.throughput", throughput),
            ("slotted.delay_slots", delay),
        ] {
            let ours = mean(&results, label, metric, |point| {
                point["slotted.arrival"] == *arrival
            });
            assert!(
                (ours / expected - 1.0).abs() <= tolerance,
                "{label} at {arrival}: {metric} {ours}, not {expected}"
            );
        }
    }
}

#[test]
fn laq_table1_gives_the_printed_queues_with_the_rtl_checked() {
    let workspace = Workspace::new();
    let results = workspace
        .run("run laq-table1 --json - --svg queue.svg")
        .exits(0)
        .json();
    for (label, printed) in [("laq", 203.5), ("rem", 229.2), ("pi", 352.1)] {
        let ours = mean(&results, label, "links.0.queue_mean", |_| true);
        assert!((ours / printed - 1.0).abs() <= 0.05, "{label}: {ours}");
    }
    assert!(workspace.read("queue.svg").contains("laq (target dashed)"));
    let rulings = results["claims"].as_array().unwrap();
    let standing = |says: &str| {
        &rulings
            .iter()
            .find(|ruling| ruling["says"] == says)
            .unwrap()["standing"]
    };
    assert_eq!(standing("LaQ settles first"), "holds");
    assert_eq!(standing("LaQ loses least, as the conclusion says"), "fails");
}

/// The runs are cut short, so only the claims' presence means anything.
#[test]
fn every_claim_of_every_paper_is_judged() {
    let (slotted, networks): (Vec<_>, Vec<_>) = suite("papers")
        .into_iter()
        .partition(|(_, yaml)| yaml.contains("\nslotted:"));
    for (builtins, shorter) in [(slotted, "slotted.slots=210000"), (networks, "duration=1s")] {
        let names: Vec<&str> = builtins.iter().map(|(name, _)| name.as_str()).collect();
        let command = format!(
            "run {} --engine model --set seeds=1 --set {shorter} --set series_points=0 --json -",
            names.join(" ")
        );
        let results = Workspace::new().run(&command).exits(0).json();
        let claimed = results["scenarios"]
            .as_array()
            .unwrap()
            .iter()
            .map(|scenario| scenario["claims"].as_array().unwrap());
        assert_eq!(
            claimed.clone().filter(|claims| !claims.is_empty()).count(),
            names.len()
        );
        let judged = results["claims"]
            .as_array()
            .unwrap()
            .iter()
            .map(|ruling| &ruling["says"]);
        assert!(claimed.flatten().map(|claim| &claim["says"]).eq(judged));
    }
}

#[test]
fn the_rfc_7928_suite_ranks_the_algorithms() {
    let workspace = Workspace::new();
    let command = "run rfc7928 --aqm droptail,red --engine model --set seeds=1 --set duration=25s --html page.html";
    let text = workspace.run(command).exits(0).stdout;
    let ranking = text
        .lines()
        .skip_while(|line| !line.contains("p99 delay"))
        .skip(1)
        .take(2);
    assert!(
        ranking
            .map(|line| line.split(' ').next().unwrap())
            .eq(["red", "droptail"]),
        "{text}"
    );
    let cases = suite("rfc7928").len();
    assert_eq!(
        workspace
            .read("page.html")
            .matches("<h3>Delay against goodput</h3>")
            .count(),
        cases
    );
}

#[test]
fn every_figure_and_table_of_every_paper_is_drawn_or_explained() {
    let workspace = Workspace::new();
    let mut scenarios = Vec::new();
    for (name, yaml) in suite("papers") {
        let short = yaml
            .replace("slots: 2000000, warmup: 200000", "slots: 2000")
            .replace("duration: 100s", "duration: 300ms")
            .replace("duration: 150s", "duration: 300ms");
        workspace.write(&name, short);
        scenarios.push(format!("./{name}"));
    }
    let line = format!(
        "run {} --engine model --set seeds=1 --html page.html",
        scenarios.join(" ")
    );
    workspace.run(&line).exits(0);
    let page = workspace.read("page.html");
    assert!(!page.contains("did not keep") && !page.contains("were not done"));
    for (paper, figures, tables) in [
        ("LaQ", 17, &["1", "2", "3"][..]),
        ("AQMRD", 19, &["1", "2", "3", "4", "5", "6", "7", "8"]),
        ("NEWQUE", 16, &[]),
        ("MVAC", 6, &[]),
        ("SDGRED", 12, &["I"]),
    ] {
        let mut chapters = page.split("<h2 ");
        let chapter = chapters.find(|it| it.contains(&format!(">{paper}</h2>")));
        let headings = chapter.unwrap().split("<h3>").skip(1);
        let mut names = Vec::from_iter(headings.map(|it| it.split([':', '<']).next().unwrap()));
        names.dedup();
        let figures = (1..=figures).map(|number| format!("Figure {number}"));
        let tables = tables.iter().map(|number| format!("Table {number}"));
        let expected: Vec<String> = figures
            .chain(tables)
            .chain(["The scenarios".into()])
            .collect();
        assert_eq!(names, expected, "{paper}");
    }
}

#[test]
fn a_form_with_no_core_runs_as_a_model_and_says_so() {
    let workspace = Workspace::new();
    let run = "run mvac-exp1 --aqm mvac_printed --set seeds=1 --set duration=1s --json -";
    let run = &workspace.run(run).exits(0).json()["runs"][0];
    assert_eq!(run["engine"], "model");
    assert_eq!(
        run["left_out"][0],
        "mvac_printed, which has a model and no core"
    );
    assert!(
        workspace
            .run("list mvac_printed")
            .exits(0)
            .stdout
            .contains("residual")
    );
    for line in [
        "verify --aqm mvac_printed",
        "synth --aqm sdgred_prose",
        "export out --scenario mvac-exp1 --aqm mvac_printed",
    ] {
        workspace.run(line).refused(&["no core"]);
    }
}
