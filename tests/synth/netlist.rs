//! The xc7 netlist against the golden model.

use crate::common::{Workspace, tail};

#[track_caller]
fn agrees(name: &str) {
    let report = Workspace::new()
        .run(&format!("verify --netlist --aqm {name} --json -"))
        .exits(0)
        .json();
    assert_eq!(report["runs"][0]["mismatches"], 0);
    assert!(
        report["runs"][0]["decisions"].as_u64().unwrap() > 10_000,
        "{report}"
    );
}

#[test]
fn reds_netlist_agrees_with_the_model() {
    agrees("red");
}

#[test]
fn laqs_netlist_agrees_with_the_model() {
    agrees("laq");
}

#[test]
fn a_bug_that_only_synthesis_sees_is_a_mismatch() {
    let bug = "\n`ifdef SYNTHESIS\n beat.flags.tick \n`else\n beat.flags.full \n`endif\n";
    let workspace = Workspace::with_bug("aqm/aqm_droptail.sv", "beat.flags.full", bug);
    workspace
        .run("verify --rtl tree --aqm droptail --events 20000")
        .exits(0);
    workspace
        .run("verify --rtl tree --aqm droptail --events 20000 --netlist")
        .exits(1);
}

#[test]
fn a_cast_under_a_unary_operator_is_synthesised_as_it_is_simulated() {
    let workspace = Workspace::new();
    let body = "localparam W = 6; wire [5:0] mask = ~W'(1); assign wrong = mask != 6'd62;";
    workspace.write("tail.sv", tail("", body));
    workspace
        .run("verify --source tail.sv --top tail --aqm droptail --events 5000 --netlist")
        .exits(0);
}
