//! Each claim is proved on the real RTL, and fails when a bug is planted in it.

use serde_json::Value;

use crate::common::Workspace;

fn outcome<'a>(report: &'a Value, subject: &str) -> &'a Value {
    let claims = report["claims"].as_array().unwrap();
    &claims.iter().find(|claim| claim["subject"].as_str().unwrap().starts_with(subject)).unwrap()["outcome"]
}

/// Plants `bug`, a file with its old and new text, and expects `claim` about `subject` to end as `expected`.
#[track_caller]
fn planted(aqm: &str, subject: &str, claim: &str, bug: [&str; 3], expected: &str) {
    let workspace = Workspace::with_bug(bug[0], bug[1], bug[2]);
    let line = format!("prove --rtl tree --aqm {aqm} --claim {claim} --jobs 1 --json -");
    let report = workspace.run(&line).exits(1).json();
    assert_eq!(outcome(&report, subject), expected, "{report}");
}

#[track_caller]
fn caught(aqm: &str, subject: &str, claim: &str, bug: [&str; 3]) {
    planted(aqm, subject, claim, bug, "violated");
}

const SHELL: &str = "common/aqm_shell.sv";
const FIFO: &str = "common/aqm_response_fifo.sv";
const SPACING: &str = "red_family/aqm_spacing.sv";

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
fn one_credit_too_many_breaks_order() {
    caught("droptail", "shell", "order", [SHELL, "(Depth - 1)", "(Depth)"]);
}

#[test]
fn a_lost_answer_to_a_write_breaks_progress() {
    caught("droptail", "shell", "progress", [SHELL, "in_flight_q[Latency] || write_q", "in_flight_q[Latency]"]);
}

#[test]
fn an_overwritten_response_breaks_hold() {
    caught("droptail", "shell", "hold", [FIFO, "if (output_free) begin", "begin"]);
}

#[test]
fn an_overwritten_beat_breaks_intact() {
    caught("droptail", "shell", "intact", [SHELL, "if (in_ready_o) beat_q", "beat_q"]);
}

#[test]
fn a_hasty_write_breaks_pacing() {
    caught("droptail", "shell", "pacing", [SHELL, "in_flight_q == '0", "!in_flight_q[0]"]);
}

#[test]
fn a_zero_seed_locks_the_lfsr() {
    caught("red", "aqm_lfsr", "lfsr", ["common/aqm_lfsr.sv", " | 32'(seed == '0)", ""]);
}

#[test]
fn a_rounding_slip_takes_the_average_out_of_range() {
    let bug = ["red_family/aqm_ewma.sv", "!round_up", "1'b1"];
    let workspace = Workspace::with_bug(bug[0], bug[1], bug[2]);
    let report = workspace.run("prove --rtl tree --aqm red --claim average --json -").exits(1).json();
    assert_eq!(outcome(&report, "aqm_ewma"), "violated");
}

#[test]
fn a_missing_clamp_takes_the_probability_past_one() {
    caught("red", "red", "probability", ["red_family/aqm_ramp.sv", "? 17'h10000", "? 17'h10001"]);
}

#[test]
fn a_threshold_that_is_one_bit_low_signals_too_early() {
    caught("red", "red", "threshold", ["aqm/aqm_red.sv", "average < min", "average < min - 1"]);
}

#[test]
fn marking_without_ecn_is_caught() {
    caught("red", "red", "ecn", [SPACING, "ecn != 2'd0", "ecn != 2'd1"]);
}

#[test]
fn a_claim_that_holds_only_because_nothing_is_marked_is_vacuous() {
    planted("red", "red", "ecn", [SPACING, "beat_i.arrival.ecn != 2'd0", "1'b0"], "vacuous");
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
