//! `stability`, against the LaQ paper's example and the packet simulator.

use crate::common::Workspace;

const EXAMPLE: &str = "stability --rate 20Mbps --rtt 80ms --flows 250";

#[test]
fn the_papers_example_is_stable_by_both_tests() {
    let workspace = Workspace::new();
    let results = workspace
        .run(&format!("{EXAMPLE} --json -"))
        .exits(0)
        .json();
    assert_eq!([&results["gamma"], &results["target"]], [0.05, 200.0]);
    // The paper prints 68 and 296.625 for the first two, which its equations do not give.
    for (name, value) in [
        ("a2", 67.75),
        ("a1", 296.875),
        ("a0", 234.375),
        ("probability", 3.125),
    ] {
        assert!(
            (results["routh"][name].as_f64().unwrap() - value).abs() < 1e-9,
            "{name}"
        );
    }
    assert_eq!(results["routh"]["stable"], true);
    for (change, verdict) in [("0.3", "UNSTABLE"), ("0.00005", "UNDECIDED")] {
        let text = workspace
            .run(&format!("{EXAMPLE} --set gamma={change}"))
            .exits(1)
            .stdout;
        assert!(text.lines().last().unwrap().starts_with(verdict), "{text}");
    }
}

#[test]
fn packets_agree_on_both_sides_of_each_boundary() {
    let line = format!("{EXAMPLE} --set gamma=0.02 --simulate --json -");
    let results = Workspace::new().run(&line).exits(0).json();
    let trials = results["trials"].as_array().unwrap();
    let verdicts = |of: &str| Vec::from_iter(trials.iter().map(|trial| trial[of] == "stable"));
    assert_eq!(
        verdicts("fluid"),
        [true, false, true, true, false, false, true]
    );
    assert_eq!(verdicts("simulated"), verdicts("fluid"), "{results:#}");
}

#[test]
fn a_load_that_makes_no_sense_is_refused() {
    let workspace = Workspace::new();
    for (flags, part) in [
        ("--rate 1bps --rtt 80ms --flows 1", "--rate"),
        ("--rate 1Gbps --rtt 0s --flows 1", "--rtt"),
        ("--rate 1Gbps --rtt 1ms --flows 0", "--flows"),
        ("--rate 1Gbps --rtt 1ms --flows 1 --size 40", "--size"),
        ("--rate 1Gbps --rtt 1ms --flows 1 --set gama=1", "gamma"),
        (
            "--rate 1Gbps --rtt 1ms --flows 1 --buffer 50 --set target=50",
            "--buffer",
        ),
    ] {
        workspace
            .run(&format!("stability {flags}"))
            .refused(&[part]);
    }
}
