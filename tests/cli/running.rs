//! `run`, `verify`, `list`, `bench` and `doctor`.

use crate::common::Workspace;

/// A classic capture of raw IPv4 headers, 1000 bytes on the wire and 100 ms apart; every other one
/// is ECT(0).
pub fn capture(packets: u32) -> Vec<u8> {
    let mut file: Vec<u8> = [0xa1b2_c3d4u32, 0x0004_0002, 0, 0, 20, 101]
        .iter()
        .flat_map(|word| word.to_le_bytes())
        .collect();
    for packet in 0..packets {
        file.extend(
            [packet / 10, packet % 10 * 100_000, 20, 1000]
                .iter()
                .flat_map(|word| word.to_le_bytes()),
        );
        file.extend([
            0x45,
            (packet % 2 * 2) as u8,
            0x03,
            0xe8,
            0,
            0,
            0,
            0,
            64,
            17,
            0,
            0,
            192,
            0,
            2,
            1,
            198,
            51,
            100,
            1,
        ]);
    }
    file
}

const CAPTURE: &str =
    "run --pcap in.pcap --aqm red --rate 64kbps --buffer 50 --set aqm.min=5 --set aqm.max=15";

#[test]
fn a_capture_gives_the_same_decisions_in_every_engine() {
    let workspace = Workspace::new();
    workspace.write("in.pcap", capture(2000));
    let run = |engine: &str| {
        workspace
            .run(&format!("{CAPTURE} --engine {engine} --json -"))
            .exits(0)
            .json()["runs"][0]
            .clone()
    };
    let cosim = run("cosim");
    assert_eq!(
        [
            &cosim["decisions"],
            &cosim["mismatches"],
            &cosim["offered"]["ect"]
        ],
        [2000, 0, 1000]
    );
    assert!(
        cosim["verdicts"]["pass"].as_u64() > Some(0) && cosim["causes"]["early"].as_u64() > Some(0)
    );
    for engine in ["model", "rtl"] {
        let other = run(engine);
        assert_eq!(other["engine"], engine);
        assert_eq!(
            [&other["links"], &other["verdicts"], &other["causes"]],
            [&cosim["links"], &cosim["verdicts"], &cosim["causes"]]
        );
    }
    let text = workspace.run(CAPTURE).exits(0).stdout;
    assert!(
        text.contains("weight 0.002 to 0.001953125") && text.contains("PASSED"),
        "{text}"
    );
}

#[test]
fn a_run_with_no_packet_is_bad_input() {
    let workspace = Workspace::new();
    workspace.write("in.pcap", capture(0));
    workspace
        .run(CAPTURE)
        .refused(&["in.pcap", "nothing to compare"]);
    workspace
        .run("verify --aqm red --events 0")
        .refused(&["nothing to compare"]);
}

#[test]
fn values_that_do_not_fit_are_refused_by_name() {
    let workspace = Workspace::new();
    let set = |settings: &str| workspace.run(&format!("run slotted --aqm red {settings}"));
    set("--set aqm.min=40 --set aqm.max=30").refused(&["min", "above max"]);
    set("--set aqm.weight=2e-22").refused(&["weight", "to 1"]);
    set("--set aqm.max=16777216").refused(&["max", "65535"]);
    set("--set aqm.min=3 --set aqm.max=9KiB").refused(&["in packets or all in bytes"]);
    set("--set aqm.maxp=0.1").refused(&["max_p"]);
    workspace
        .run("verify --aqm rde")
        .refused(&["Did you mean `red`"]);
}

#[test]
fn verify_passes_on_every_core_and_reaches_every_bin() {
    let results = Workspace::new().run("verify --json -").exits(0).json();
    for algorithm in aqm_cosim::aqm::algorithms() {
        let runs = results["runs"].as_array().unwrap();
        let stress = runs
            .iter()
            .find(|run| run["aqm"] == algorithm.name && run["scenario"] == "stress")
            .unwrap();
        let unreached: Vec<_> = stress["bins"]
            .as_object()
            .unwrap()
            .iter()
            .filter(|(_, count)| **count == 0)
            .collect();
        assert!(unreached.is_empty(), "{}: {unreached:?}", algorithm.name);
        assert!(stress.get("links").is_none());
    }
}

#[test]
fn verify_fails_when_a_decision_never_occurs() {
    let report = Workspace::new()
        .run("verify --aqm red --events 20")
        .exits(1)
        .stdout;
    assert!(
        report.contains("never occurred: arrival: early mark"),
        "{report}"
    );
}

#[test]
fn list_shows_parameters_and_scenarios_that_run() {
    let workspace = Workspace::new();
    assert!(
        workspace
            .run("list")
            .exits(0)
            .stdout
            .contains("red-overload")
    );
    assert!(workspace.run("list RED").exits(0).stdout.contains("max_p"));
    workspace.write(
        "copy.yaml",
        workspace.run("list red-overload").exits(0).stdout,
    );
    let links = |name: &str| {
        workspace
            .run(&format!("run {name} --json -"))
            .exits(0)
            .json()["runs"][0]["links"]
            .clone()
    };
    assert_eq!(links("copy.yaml"), links("red-overload"));
    workspace.run("list slottd").refused(&["`slotted`"]);
}

#[test]
fn bench_checks_both_contenders_and_doctor_is_content() {
    let workspace = Workspace::new();
    let report = workspace
        .run("bench --aqm droptail --events 10000 --rounds 1 --json -")
        .exits(0)
        .json();
    assert!(
        ["cosim", "cpp_loop", "model", "rtl"]
            .iter()
            .all(|key| report["cores"][0][key].is_f64())
    );
    assert!(
        workspace
            .run("doctor")
            .exits(0)
            .stdout
            .contains("matched its model")
    );
}

#[test]
fn bench_takes_changes_to_its_one_run() {
    let bench = |set: &str| {
        Workspace::new().run(&format!(
            "bench --aqm droptail --events 10000 --rounds 1 --set {set}"
        ))
    };
    bench("slotted.buffer=100").exits(0);
    bench("slotted.bufer=100").refused(&["`buffer`"]);
    bench("seeds=2").refused(&["one run"]);
}
