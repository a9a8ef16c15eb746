//! Users' own models and test benches, through the library.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::Duration;

use aqm_cosim::aqm::{self, Beat, Decision};
use aqm_cosim::{Compare, Engine, Error, OwnCore, Testbench};
use assert_cmd::Command;
use serde_json::Value;

use crate::common::{Finished, Workspace};
use aqm_cosim::aqm::testing::{beat, config};

const STEP: &str = "--aqm step --source step.sv --top step_marker";

/// Built here, since `cargo test --test harness` would leave it missing or stale.
static EXAMPLE: LazyLock<PathBuf> = LazyLock::new(|| {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(env!("CARGO_MANIFEST_DIR")).args([
        "build",
        "--example",
        "own_model",
        "--message-format=json",
    ]);
    let messages = Finished::of(&mut cargo).exits(0).stdout;
    let program = |line| {
        serde_json::from_str::<Value>(line).unwrap()["executable"]
            .as_str()
            .map(PathBuf::from)
    };
    messages.lines().find_map(program).unwrap()
});

/// Runs a shell command line whose first word is `example`, or a path to the example.
fn own_model(workspace: &Workspace, line: &str) -> Finished {
    let program = &*EXAMPLE;
    let words = shlex::split(line).unwrap();
    assert!(
        words[0] == "example" || Path::new(&words[0]) == program,
        "{line}"
    );
    Finished::of(
        Command::new(program)
            .current_dir(workspace.path(""))
            .args(&words[1..]),
    )
}

fn with_step_marker() -> Workspace {
    let workspace = Workspace::new();
    workspace.write(
        "step.sv",
        include_str!("../../examples/own_model/step_marker.sv"),
    );
    workspace
}

#[test]
fn a_model_of_ones_own_gets_stress_coverage_mutation_and_scenarios() {
    let workspace = with_step_marker();
    assert!(
        own_model(&workspace, "example")
            .exits(0)
            .stdout
            .contains("PASSED: the RTL matched")
    );
    assert!(
        own_model(&workspace, "example list step")
            .exits(0)
            .stdout
            .contains("threshold")
    );
    let line = format!("example verify {STEP} --events 200000 --coverage --mutate 10 --json -");
    let runs = &own_model(&workspace, &line).exits(0).json()["runs"];
    assert!(
        runs[0]["mutation"]["caught"].as_u64() >= Some(7) && runs[0]["coverage"].is_object(),
        "{runs}"
    );
    assert!(runs[0]["verdicts"]["mark"].as_u64() > Some(1000), "{runs}");
    assert!(
        runs[1]["aqm"] == "step" && runs[1]["causes"]["early"].as_u64() > Some(0),
        "{runs}"
    );
    own_model(&workspace, "example verify --aqm step").refused(&["aqm_step"]);
}

#[test]
fn its_failures_shrink_and_replay_with_the_same_program() {
    let workspace = with_step_marker();
    workspace.edit("step.sv", "< threshold", "<= threshold");
    let results = own_model(
        &workspace,
        &format!("example verify {STEP} --events 20000 --json -"),
    )
    .exits(1)
    .json();
    let saved = &results["runs"][0]["failure"]["saved"];
    assert!(saved["events"].as_u64().unwrap() <= 2, "{saved}");
    own_model(&workspace, saved["replay"].as_str().unwrap()).exits(1);
    workspace.edit("step.sv", "<= threshold", "< threshold");
    own_model(&workspace, saved["replay"].as_str().unwrap()).exits(0);
}

#[test]
fn a_test_bench_holds_own_rtl_to_a_built_in_model() {
    let example = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/own_rtl");
    let core =
        OwnCore::new("plain_red", [example.join("plain_red.v")]).include(example.join("include"));
    let stress = |core: &OwnCore, compare| {
        Testbench::new(aqm::find("red").unwrap())
            .core(core, compare)
            .and_then(|bench| bench.stress(100_000))
    };
    let (deep, probed) = (
        core.clone().param("STAGES=3"),
        core.clone().define("PLAIN_RED_PROBES"),
    );
    assert!(
        stress(&deep, Compare::Verdicts).unwrap().passed()
            && stress(&probed, Compare::All).unwrap().passed()
    );
    let blind = stress(&deep, Compare::All).unwrap();
    assert!(
        !blind.passed() && blind.mismatches() > 0 && blind.to_string().contains("expected"),
        "{blind}"
    );
    assert!(
        matches!(stress(&core.param("DEPTH=1"), Compare::All), Err(Error::Input(text)) if text.contains("DEPTH"))
    );
}

#[test]
fn a_test_bench_sends_its_own_beats_to_any_engine() {
    let config = config("red", 100, &[("min", "5"), ("max", "15"), ("weight", "1")]).unwrap();
    for engine in [Engine::Cosim, Engine::Model, Engine::Rtl] {
        let report = Testbench::new(config.settings.algorithm)
            .engine(engine)
            .drive(|core| {
                for write in config.writes(1) {
                    core.decide(&write);
                }
                let decisions =
                    [4, 15].map(|packets| core.decide(&beat(Beat::ARRIVAL, packets)).arrival);
                assert_eq!(decisions, [Decision::PASS, Decision::FORCED_DROP]);
            });
        assert_eq!(
            report.map(|report| (report.passed(), report.decisions())),
            Ok((true, 2))
        );
    }
    assert!(
        Testbench::new(config.settings.algorithm)
            .drive(|_| {})
            .is_err()
    );
}

#[test]
fn a_scenario_gives_the_figures_of_the_command() {
    let (workspace, yaml) = (Workspace::new(), include_str!("../scenario/plain.yaml"));
    workspace.write("scenario", yaml);
    let report = Testbench::new(aqm::find("red").unwrap())
        .seed(3)
        .scenario(yaml)
        .unwrap();
    let command = workspace
        .run("run scenario --seed 3 --json -")
        .exits(0)
        .json();
    assert!(serde_json::from_str::<Value>(&report.json().unwrap()).unwrap() == command);
}

#[test]
fn a_test_bench_shrinks_a_failure_into_a_file_that_it_can_replay() {
    let workspace =
        Workspace::with_bug("aqm/aqm_droptail.sv", "beat.flags.full", "!beat.flags.full");
    let core = OwnCore::new(
        "aqm_droptail",
        [workspace.path("tree/rtl/aqm/aqm_droptail.sv")],
    );
    let broken = Testbench::new(&aqm::DROPTAIL)
        .core(&core, Compare::All)
        .unwrap()
        .shrink(workspace.path("failures"), Duration::from_secs(60));
    let report = broken.stress(20_000).unwrap();
    let [saved] = report.saved_failures()[..] else {
        panic!("{report}");
    };
    let again = broken.replay(saved).unwrap();
    assert_eq!((again.passed(), again.decisions()), (false, 1), "{again}");
    assert!(
        Testbench::new(&aqm::DROPTAIL)
            .replay(saved)
            .unwrap()
            .passed()
    );
    let other = Testbench::new(aqm::find("red").unwrap()).replay(saved);
    assert!(matches!(other, Err(Error::Input(text)) if text.contains("for droptail")));
}

#[test]
fn a_test_bench_measures_coverage_and_a_mutation_score() {
    let bench = || Testbench::new(&aqm::DROPTAIL);
    let plain = bench().stress(20_000).unwrap();
    assert_eq!(
        (plain.line_coverage(), plain.mutation_score()),
        (None, None)
    );
    let report = bench().coverage().mutate(12).stress(20_000).unwrap();
    assert_eq!(report.bin_coverage(), Some(100.0), "{report}");
    assert!(report.line_coverage() > Some(70.0), "{report}");
    assert!(report.mutation_score() > Some(70.0), "{report}");
    assert!(bench().mutate(0).stress(1000).is_err());
    assert!(
        bench()
            .coverage()
            .engine(Engine::Model)
            .stress(1000)
            .is_err()
    );
}
