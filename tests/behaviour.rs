//! `--compare behaviour`, on cores that share nothing with ours. `make behaviour` plants more faults
//! and tries more seeds.

use std::fs;

use aqm_cosim::aqm::{Algorithm, Aqm, Beat, Bins, DROPTAIL, Decision, Registers, Response};
use aqm_cosim::{Compare, OwnCore, Testbench};

use crate::common::Workspace;

const MY_RED: &str = "verify --source my_red.v --top my_red --ports my_red.yaml \
                      --compare behaviour --aqm red --scenario my_red-link.yaml";

fn workspace_with(folder: &str) -> Workspace {
    let workspace = Workspace::new();
    for entry in fs::read_dir(format!("{}/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap() {
        let entry = entry.unwrap();
        let name = entry.file_name();
        workspace.write(name.to_str().unwrap(), fs::read(entry.path()).unwrap());
    }
    workspace
}

fn example(name: &str) -> String {
    format!(
        "verify --source {name}.v --top {name} --ports {name}.yaml --compare behaviour \
         --aqm {name} --scenario link.yaml"
    )
}

#[test]
fn a_red_with_its_own_ports_and_lfsr_passes() {
    let workspace = workspace_with("tests/data/behaviour");
    let results = workspace.run(&format!("{MY_RED} --json -")).exits(0).json();
    let run = &results["runs"][0];
    assert_eq!(run["compare"], "behaviour");
    let checks = run["behaviour"]["checks"].as_array().unwrap();
    assert!(checks.iter().all(|check| check["standing"] == "agrees"));
    for topic in [
        "signal_rate",
        "spacing",
        "step",
        "idle",
        "ecn",
        "closed_loop",
    ] {
        let is_lively = |it: &serde_json::Value| it["topic"] == topic && it["core"] != 0.0;
        assert!(checks.iter().any(is_lively), "{topic}");
    }
    let short = workspace.run(&format!("{MY_RED} --events 1000")).exits(1);
    assert!(short.stdout.contains("too few"), "{}", short.stdout);
}

#[test]
fn a_red_with_twice_the_slope_is_told_so_in_every_report() {
    let workspace = workspace_with("tests/data/behaviour");
    let line = format!("{MY_RED} --param BUG=1 --html page.html --junit out.xml");
    let text = workspace.run(&line).exits(1).stdout;
    let page = workspace.read("page.html");
    assert!(page.contains("<polygon") && page.contains("clearly outside"));
    for report in [text, page, workspace.read("out.xml")] {
        assert!(report.contains("it behaves as if max_p is 0."), "{report}");
    }
}

#[test]
fn a_red_that_does_not_count_fails_on_its_spacing() {
    let workspace = workspace_with("tests/data/behaviour");
    let text = workspace
        .run(&format!("{MY_RED} --param BUG=2"))
        .exits(1)
        .stdout;
    assert!(text.contains("gaps between signals"), "{text}");
}

#[test]
fn the_examples_pass() {
    let workspace = workspace_with("examples/behaviour");
    for name in ["codel", "pie", "laq"] {
        workspace.run(&example(name)).exits(0);
    }
}

#[test]
fn a_wrong_threshold_is_given_in_the_algorithms_unit() {
    let workspace = workspace_with("examples/behaviour");
    let line = example("laq") + " --param TARGET=50";
    let text = workspace.run(&line).exits(1).stdout;
    assert!(
        text.contains("signals start above 50 packets, not 40 packets"),
        "{text}"
    );
}

#[test]
fn a_controller_that_keeps_what_does_not_fit_fails() {
    let workspace = workspace_with("examples/behaviour");
    workspace.edit("laq.v", "(full ||", "(!full &&");
    let text = workspace.run(&example("laq")).exits(1).stdout;
    assert!(text.contains("do not fit and are not dropped"), "{text}");
}

/// Signals every arrival that finds `PACKETS` waiting.
struct Step<const PACKETS: u16>;

impl<const PACKETS: u16> Aqm for Step<PACKETS> {
    fn step(&mut self, _: &Registers, beat: &Beat, _: &mut Bins) -> Response {
        let arrival = match beat.has(Beat::ARRIVAL) {
            true if beat.has(Beat::FULL) => Decision::OVERFLOW,
            true if beat.packets >= PACKETS => Decision::early(true, beat.arrival.ecn),
            _ => Decision::PASS,
        };
        Response {
            arrival,
            ..Response::default()
        }
    }
}

#[test]
fn a_users_own_model_is_served_from_the_library() {
    const fn row<const PACKETS: u16>() -> Algorithm {
        Algorithm {
            name: "mine",
            model: || Box::new(Step::<PACKETS>),
            ..DROPTAIL
        }
    }
    static ROWS: [Algorithm; 2] = [row::<20>(), row::<16>()];
    let workspace = Workspace::new();
    workspace.run("export . --starter mine").exits(0);
    let core = OwnCore::new("mine", [workspace.path("mine.sv")]).param("Threshold=20");
    let yaml = "{ version: 1, duration: 5s, links: [{ rate: 10Mbps, delay: 20ms, buffer: 50 }], \
                traffic: [{ type: tcp, flows: 10 }] }";
    let [same, lower] = [&ROWS[0], &ROWS[1]].map(|row| {
        let bench = Testbench::new(row).core(&core, Compare::Behaviour).unwrap();
        assert!(bench.stress(1000).is_err());
        bench.scenario(yaml).unwrap()
    });
    assert!(same.passed(), "{same}");
    assert!(
        lower.to_string().contains("start above 19 packets, not 15"),
        "{lower}"
    );
}

#[test]
fn flags_that_would_do_nothing_are_refused() {
    let workspace = Workspace::new();
    for (line, part) in [
        ("verify --tolerance 5%", "needs --compare behaviour"),
        ("verify --compare behaviour --tolerance 5", "0.5% to 50%"),
        ("verify --compare behaviour --mutate 10", "--mutate"),
        ("prove --compare behaviour", "compare"),
    ] {
        workspace.run(line).refused(&[part]);
    }
}
