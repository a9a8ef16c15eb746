//! The `prove` command. `tests/planted_bugs.rs` has a bug for every claim.

use crate::common::Workspace;

#[test]
fn every_claim_holds_for_red() {
    let report = Workspace::new()
        .run("prove --aqm red --json -")
        .exits(0)
        .json();
    let claims = report["claims"].as_array().unwrap();
    assert!(claims.iter().all(|claim| claim["outcome"] == "proved"));
    let mut names: Vec<&str> = claims
        .iter()
        .map(|claim| claim["claim"].as_str().unwrap())
        .collect();
    names.sort_unstable();
    let expected = "average average decisions ecn hold intact lfsr order pacing probability progress threshold";
    assert_eq!(names.join(" "), expected);
}

#[test]
fn a_drop_without_a_packet_is_caught_with_a_trace() {
    let workspace = Workspace::with_bug("aqm/aqm_droptail.sv", "beat.flags.arrival && ", "");
    let text = workspace
        .run("prove --rtl tree --aqm droptail --claim decisions --failures traces --junit out.xml")
        .exits(1)
        .stdout;
    assert!(text.contains("VIOLATED in clock 2"), "{text}");
    assert!(
        workspace
            .read("traces/droptail-decisions.vcd")
            .contains("violates_decisions")
    );
    assert!(
        workspace
            .read("out.xml")
            .contains("<failure message=\"VIOLATED in clock 2")
    );
}

#[test]
fn claims_that_prove_nothing_are_refused() {
    let workspace = Workspace::new();
    workspace
        .run("prove --claim ordre")
        .refused(&["--claim", "`order`"]);
    workspace
        .run("prove --aqm droptail --claim ecn")
        .refused(&["none of these claims"]);
}

const PLAIN_RED: &str = "prove --aqm red --source red.v --top plain_red --param STAGES=2 --json -";

fn plain_red() -> Workspace {
    let workspace = Workspace::new();
    workspace.write("red.v", include_str!("../../examples/own_rtl/plain_red.v"));
    workspace.write(
        "beat.vh",
        include_str!("../../examples/own_rtl/include/beat.vh"),
    );
    workspace
}

#[test]
fn a_users_core_is_proved_at_its_ports() {
    for (flags, expected) in [
        ("--compare verdicts --claim answers,probability", "answers"),
        ("--claim hold,probability", "hold"),
        (
            "-D PLAIN_RED_PROBES",
            "answers hold decisions ecn probability average threshold",
        ),
    ] {
        let report = plain_red()
            .run(&format!("{PLAIN_RED} {flags}"))
            .exits(0)
            .json();
        let names = report["claims"]
            .as_array()
            .unwrap()
            .iter()
            .map(|claim| claim["claim"].as_str().unwrap());
        assert!(names.eq(expected.split(' ')), "{report}");
    }
}

#[test]
#[ignore = "takes seven searches; `make prove` runs it"]
fn a_bug_in_a_users_core_fails_each_claim() {
    for (claim, from, to) in [
        ("answers", "<= in_valid_i;", "<= in_valid_i || valid[0];"),
        ("hold", "    if (in_ready_o) begin", "    begin"),
        ("decisions", "<= in_valid_i;", "<= in_valid_i && !write;"),
        ("ecn", "`BEAT_ECN] != 0", "`BEAT_ECN] != 1"),
        (
            "probability",
            "above ? 17'h10000 : p",
            "above ? 17'h10001 : p",
        ),
        ("average", "{packets, 16'd0}", "{packets, 16'd1}"),
        (
            "threshold",
            "next_average < min;",
            "next_average + 1 < min;",
        ),
    ] {
        let workspace = plain_red();
        workspace.edit("red.v", from, to);
        let report = workspace
            .run(&format!("{PLAIN_RED} -D PLAIN_RED_PROBES --claim {claim}"))
            .exits(1)
            .json();
        assert_eq!(report["claims"][0]["outcome"], "violated", "{claim}");
    }
}

#[test]
fn a_users_core_in_our_shell_is_proved_in_halves_unless_logic_lies_outside_it() {
    let workspace = Workspace::new();
    workspace.run("export . --starter mine").exits(0);
    let line = "prove --aqm droptail --source mine.sv --top mine";
    let text = workspace.run(line).exits(0).stdout;
    assert!(
        text.contains("shell 1/0      order") && text.contains("mine           decisions"),
        "{text}"
    );
    workspace.edit(
        "mine.sv",
        "  aqm_shell #",
        "  logic [127:0] inner;\n  assign out_response_o = inner | 1;\n  aqm_shell #",
    );
    workspace.edit("mine.sv", "(.*, ", "(.*, .out_response_o(inner), ");
    assert!(
        workspace
            .run(&format!("{line} --claim decisions"))
            .exits(1)
            .stdout
            .contains("VIOLATED")
    );
}

#[test]
fn the_free_list_neither_shares_nor_loses_a_cell() {
    let text = Workspace::new()
        .run("prove --claim unshared,conserved,linked")
        .exits(0)
        .stdout;
    assert!(text.contains("3 of 3 claims"), "{text}");
}
