//! Each claim fails when a bug is planted in the real RTL.

use serde_json::Value;

use crate::common::Workspace;

fn outcome<'a>(report: &'a Value, subject: &str) -> &'a Value {
    let claims = report["claims"].as_array().unwrap();
    &claims
        .iter()
        .find(|claim| claim["subject"].as_str().unwrap().starts_with(subject))
        .unwrap()["outcome"]
}

/// Plants `bug`, a file with its old and new text, and expects `claim` about `subject` to end as
/// `expected`.
#[track_caller]
fn planted(scope: &str, subject: &str, claim: &str, bug: [&str; 3], expected: &str) {
    let workspace = Workspace::with_bug(bug[0], bug[1], bug[2]);
    let line = format!("prove --rtl tree {scope} --claim {claim} --jobs 1 --json -");
    let report = workspace.run(&line).exits(1).json();
    assert_eq!(outcome(&report, subject), expected, "{report}");
}

#[track_caller]
fn caught(scope: &str, subject: &str, claim: &str, bug: [&str; 3]) {
    planted(scope, subject, claim, bug, "violated");
}

const SHELL: &str = "common/aqm_shell.sv";
const FIFO: &str = "common/aqm_response_fifo.sv";
const SLAVE: &str = "common/aqm_axil_slave.sv";
const SPACING: &str = "red_family/aqm_spacing.sv";

#[test]
fn one_credit_too_many_breaks_order() {
    caught(
        "--aqm droptail",
        "shell",
        "order",
        [SHELL, "(Depth - 1)", "(Depth)"],
    );
}

#[test]
#[ignore = "needs a deep search; `make prove` runs it"]
fn a_lost_answer_to_a_write_breaks_progress() {
    caught(
        "--aqm droptail",
        "shell",
        "progress",
        [
            SHELL,
            "in_flight_q[Latency] || write_q",
            "in_flight_q[Latency]",
        ],
    );
}

#[test]
fn an_overwritten_response_breaks_hold() {
    caught(
        "--aqm droptail",
        "shell",
        "hold",
        [FIFO, "if (output_free) begin", "begin"],
    );
}

#[test]
fn an_overwritten_beat_breaks_intact() {
    caught(
        "--aqm droptail",
        "shell",
        "intact",
        [SHELL, "if (in_ready_o) beat_q", "beat_q"],
    );
}

#[test]
fn a_hasty_write_breaks_pacing() {
    caught(
        "--aqm droptail",
        "shell",
        "pacing",
        [SHELL, "|| in_flight_q == '0", "|| !in_flight_q[0]"],
    );
}

#[test]
fn a_zero_seed_locks_the_lfsr() {
    caught(
        "--aqm red",
        "aqm_lfsr",
        "lfsr",
        ["common/aqm_lfsr.sv", " | 32'(seed == '0)", ""],
    );
}

#[test]
fn a_rounding_slip_takes_the_average_out_of_range() {
    caught(
        "--aqm red",
        "aqm_ewma",
        "average",
        ["red_family/aqm_ewma.sv", "{31'd0, !round_up}", "32'd2"],
    );
}

#[test]
fn a_missing_clamp_takes_the_probability_past_one() {
    caught(
        "--aqm red",
        "red",
        "probability",
        ["red_family/aqm_line.sv", "? 17'h10000", "? 17'h10001"],
    );
}

#[test]
fn a_threshold_that_is_one_bit_low_signals_too_early() {
    caught(
        "--aqm red",
        "red",
        "threshold",
        [
            "aqm/aqm_red.sv",
            "average - min",
            "33'(average) - 33'(min) + 33'd1",
        ],
    );
}

#[test]
fn marking_without_ecn_is_caught() {
    caught(
        "--aqm red",
        "red",
        "ecn",
        [SPACING, "aqm_pkg::NotEct", "aqm_pkg::Ect1"],
    );
}

#[test]
fn a_claim_that_holds_only_because_nothing_is_marked_is_vacuous() {
    planted(
        "--aqm red",
        "red",
        "ecn",
        [SPACING, "beat_i.arrival.ecn != aqm_pkg::NotEct", "1'b0"],
        "vacuous",
    );
}

#[test]
fn a_beat_that_changes_while_stalled_breaks_the_stream() {
    caught(
        "",
        "block",
        "axis_hold",
        [
            "common/aqm_stream_stage.sv",
            "if (output_free) out_data_o",
            "out_data_o",
        ],
    );
}

#[test]
fn read_data_that_changes_while_stalled_breaks_the_bus() {
    caught(
        "",
        "block",
        "axil_hold",
        [SLAVE, "if (pending_q) rdata_o", "rdata_o"],
    );
}

#[test]
fn a_write_response_to_a_read_breaks_the_bus() {
    caught("", "block", "axil_answers", [SLAVE, " && !reading_q;", ";"]);
}

#[test]
fn a_mark_in_place_of_an_overflow_is_not_a_listed_decision() {
    caught(
        "--aqm droptail",
        "droptail",
        "decisions",
        ["aqm/aqm_droptail.sv", "::Overflow", "::EarlyMark"],
    );
}

const FREE_LIST: &str = "queue/aqm_oq_free_list.sv";

#[test]
fn a_release_that_forgets_the_end_of_its_chain_loses_cells() {
    let bug = [FREE_LIST, "release_i ? last_i :", "release_i ? first_i :"];
    caught("", "free list", "conserved", bug);
}

#[test]
fn an_offer_before_the_head_has_moved_shares_a_cell() {
    let bug = [FREE_LIST, "!chasing_q && head_q", "head_q"];
    caught("", "free list", "unshared", bug);
}

#[test]
fn a_link_that_is_read_at_the_head_leads_out_of_the_frame() {
    let bug = [FREE_LIST, "_address_i(follow_i)", "_address_i(head_q)"];
    caught("", "free list", "linked", bug);
}
