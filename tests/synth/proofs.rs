//! The `prove` command. `tests/planted_bugs.rs` has a bug for every claim.

use crate::common::Workspace;

#[test]
fn every_claim_holds_for_red() {
    let report = Workspace::new().run("prove --aqm red --json -").exits(0).json();
    let claims = report["claims"].as_array().unwrap();
    assert!(claims.iter().all(|claim| claim["outcome"] == "proved"));
    let mut names: Vec<&str> = claims.iter().map(|claim| claim["claim"].as_str().unwrap()).collect();
    names.sort_unstable();
    let expected = "average average decisions ecn hold intact lfsr order pacing probability progress threshold";
    assert_eq!(names.join(" "), expected);
}

#[test]
fn a_drop_without_a_packet_is_caught_with_a_trace() {
    let workspace = Workspace::with_bug("aqm/aqm_droptail.sv", "beat.flags.arrival && ", "");
    let text = workspace.run("prove --rtl tree --aqm droptail --claim decisions --traces traces").exits(1).stdout;
    assert!(text.contains("VIOLATED in clock 2"), "{text}");
    assert!(workspace.read("traces/droptail-decisions.vcd").contains("violates_decisions"));
}

#[test]
fn claims_that_prove_nothing_are_refused() {
    let workspace = Workspace::new();
    workspace.run("prove --claim ordre").refused(&["--claim", "`order`"]);
    workspace.run("prove --aqm droptail --claim ecn").refused(&["none of these claims"]);
}
