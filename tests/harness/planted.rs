//! Bugs planted in the real RTL.

use serde_json::Value;

use crate::common::Workspace;

const VERIFY: &str = "verify --aqm red --events 200000 --rtl tree --json -";
const RUN: &str = "run red-overload --aqm red --rtl tree --json -";

/// A failure is reported even if its evidence cannot be written, and this spares the build for a
/// waveform.
pub const NO_EVIDENCE: &str = "--failures /dev/null/none";

pub fn first_failure(workspace: &Workspace, line: &str) -> Value {
    let results = workspace.run(line).exits(1).json();
    assert_eq!(results["passed"], false);
    assert!(results["runs"][0]["mismatches"].as_u64().unwrap() > 0);
    results["runs"][0]["failure"].clone()
}

pub fn first_field(failure: &Value) -> &str {
    failure["differences"][0]["field"].as_str().unwrap()
}

/// Replays a failure's saved file on the RTL that failed, and on the built-in RTL, which must pass.
pub fn replayed(workspace: &Workspace, failure: &Value) -> Value {
    let saved = &failure["saved"];
    workspace.run(&format!("replay {}", saved["path"])).exits(0);
    let command = saved["replay"]
        .as_str()
        .unwrap()
        .strip_prefix("aqm-cosim")
        .unwrap();
    first_failure(workspace, &format!("{command} --json -"))
}

fn saved_events(failure: &Value) -> u64 {
    failure["saved"]["events"].as_u64().unwrap()
}

#[test]
fn an_unchanged_export_passes_with_the_same_results() {
    let workspace = Workspace::new();
    workspace.run("export tree").exits(0);
    let exported = workspace.run(VERIFY).exits(0);
    assert_eq!(
        exported.stdout,
        workspace.run(&VERIFY.replace("--rtl tree", "")).stdout
    );
}

#[test]
fn a_threshold_off_by_one_bit_shrinks_and_joins_a_regression() {
    // Only a fractional threshold is wrong, so no single beat from reset shows it.
    let workspace = Workspace::with_bug(
        "aqm/aqm_red.sv",
        "average >= max",
        "average >= max + 32'(max[0] && max[20] && !max[31])",
    );
    let failure = first_failure(&workspace, &format!("{VERIFY} --shrink-time 10min"));
    assert_eq!(first_field(&failure), "probability");
    assert!(
        failure["event"].as_u64().unwrap() > 50 && saved_events(&failure) <= 50,
        "{failure}"
    );
    let again = replayed(&workspace, &failure);
    assert_eq!(first_field(&again), "probability");
    assert!(
        workspace
            .read(again["waves"].as_str().unwrap())
            .contains("$enddefinitions")
    );

    let unshrunk = first_failure(&workspace, &format!("{VERIFY} --seed 2 --shrink-time 0s"));
    assert!(
        unshrunk["saved"]["timed_out"] == true
            && saved_events(&unshrunk) > unshrunk["event"].as_u64().unwrap()
    );
    let regression = |rtl: &str, code| {
        workspace
            .run(&format!("replay aqm-failures {rtl} --json -"))
            .exits(code)
            .json()
    };
    assert_eq!(regression("", 0)["runs"].as_array().unwrap().len(), 2);
    assert_eq!(
        regression("--rtl tree", 1)["runs"][1]["failure"]["cycle"],
        unshrunk["cycle"]
    );
}

#[test]
fn a_wrong_lfsr_tap() {
    let workspace = Workspace::with_bug("common/aqm_lfsr.sv", "state_q[25:10]", "state_q[26:11]");
    assert_eq!(
        first_field(&first_failure(&workspace, &format!("{RUN} {NO_EVIDENCE}"))),
        "arrival"
    );
}

#[test]
fn a_lost_rounding_bit_gets_a_full_report() {
    let workspace = Workspace::with_bug(
        "red_family/aqm_ewma.sv",
        "cut_bits : half_bit",
        "cut_bits : '0",
    );
    let failure = first_failure(
        &workspace,
        &format!("{RUN} --waves 'the window.vcd' --junit out.xml"),
    );
    let difference = &failure["differences"][0];
    let raw = |side: &str| difference[side]["raw"].as_u64().unwrap();
    assert_eq!(
        (first_field(&failure), raw("actual")),
        ("average", raw("expected") + 1)
    );
    assert!(
        difference["expected"]["real"]
            .as_str()
            .unwrap()
            .contains("packets")
    );
    let history = failure["history"].as_array().unwrap();
    assert_eq!(
        (history.len(), &history[8]["event"], &history[8]["time_us"]),
        (9, &failure["event"], &failure["time_us"])
    );
    assert!(
        workspace
            .read("out.xml")
            .contains("<failure message=\"link 0, event")
    );

    assert!(saved_events(&failure) <= 50, "{failure}");
    assert_eq!(first_field(&replayed(&workspace, &failure)), "average");

    // The wrong value is on the output port in the reported clock.
    let waves = workspace.read("the window.vcd");
    let port = waves
        .lines()
        .find(|line| line.contains(" out_response_o [127:0]"))
        .unwrap()
        .split_whitespace()
        .nth(3)
        .unwrap();
    let until = waves
        .find(&format!(
            "\n#{}\n",
            failure["cycle"].as_u64().unwrap() * 4000 + 2000
        ))
        .unwrap();
    let value = waves[..until].lines().rev().find_map(|line| {
        line.strip_prefix('b')?
            .strip_suffix(port)?
            .strip_suffix(' ')
    });
    assert_eq!(
        u64::from((u128::from_str_radix(value.unwrap(), 2).unwrap() >> 32) as u32),
        raw("actual")
    );

    let again = workspace
        .run(
            failure["repeat"]
                .as_str()
                .unwrap()
                .strip_prefix("aqm-cosim")
                .unwrap(),
        )
        .exits(1);
    assert!(
        again.stdout.contains(&format!(
            "event {}, cycle {}",
            failure["event"], failure["cycle"]
        )),
        "{}",
        again.stdout
    );
}

#[test]
fn a_swallowed_response() {
    let push = "in_flight_q[Latency] || write_q";
    let workspace = Workspace::with_bug(
        "common/aqm_shell.sv",
        push,
        "(in_flight_q[Latency] && response_i.arrival != aqm_pkg::EarlyDrop) || write_q",
    );
    let failure = first_failure(&workspace, &format!("{RUN} {NO_EVIDENCE}"));
    assert!(
        failure["history"][8]["expected"]
            .as_str()
            .unwrap()
            .contains("early drop"),
        "{failure}"
    );
    assert!(failure["fault"].as_str().unwrap().contains("hung"));
}

fn droptail_fault(file: &str, from: &str, to: &str, line: &str) -> String {
    let workspace = Workspace::with_bug(file, from, to);
    let failure = first_failure(
        &workspace,
        &format!("{line} --aqm droptail --rtl tree --shrink-time 10min --json -"),
    );
    assert!(
        workspace
            .read(failure["waves"].as_str().unwrap())
            .contains("$enddefinitions")
    );
    assert!(saved_events(&failure) <= 50, "{failure}");
    let fault = replayed(&workspace, &failure)["fault"]
        .as_str()
        .unwrap()
        .to_owned();
    let words = |text: &str| text.replace(|c: char| !c.is_alphabetic(), "");
    assert_eq!(words(&fault), words(failure["fault"].as_str().unwrap()));
    fault
}

#[test]
fn a_hung_core_times_out_in_either_engine() {
    for line in ["run slotted", "run slotted --engine rtl"] {
        let fault = droptail_fault(
            "common/aqm_shell.sv",
            "in_ready_o  <= slot",
            "in_ready_o  <= 1'b0",
            line,
        );
        assert!(fault.contains("accepted no beat"), "{fault}");
    }
}

#[test]
fn fatal_is_a_reported_failure() {
    let fatal = "always_ff @(posedge clk_i) if (rst_ni && beat.flags.full) $fatal(1, \"no room\");\nendmodule";
    let fault = droptail_fault("aqm/aqm_droptail.sv", "endmodule", fatal, "run slotted");
    assert!(
        fault.contains("no room") && fault.contains("aqm_droptail.sv"),
        "{fault}"
    );
}

#[test]
fn a_failed_assertion_is_reported_by_name() {
    // A stray commit reaches the datapath between beats, where no response shows it.
    let workspace = Workspace::with_bug(
        "common/aqm_shell.sv",
        "next_flags : 8'd0",
        "next_flags : 8'd1",
    );
    let line = format!("verify --aqm droptail --events 1000 --rtl tree --json - {NO_EVIDENCE}");
    let fault = first_failure(&workspace, &line)["fault"].to_string();
    assert!(fault.contains("u_shell.NoFlagsBetweenBeats_A"), "{fault}");
}

#[test]
fn a_users_core_has_its_parameters_checked() {
    let workspace = Workspace::new();
    workspace.run("export tree --starter mine").exits(0);
    let line = format!(
        "verify --aqm droptail --source tree/mine.sv --top mine --param Threshold=-1 --json - \
         {NO_EVIDENCE}"
    );
    let fault = first_failure(&workspace, &line)["fault"].to_string();
    assert!(fault.contains("ThresholdLegal_A"), "{fault}");
}

#[test]
fn a_response_that_does_not_wait() {
    let fault = droptail_fault(
        "common/aqm_response_fifo.sv",
        "!out_valid_o || out_ready_i",
        "1'b1",
        "verify --events 20000",
    );
    assert!(fault.contains("before it was taken"), "{fault}");
}

#[test]
fn a_core_that_is_right_but_slow() {
    let workspace = Workspace::with_bug(
        "common/aqm_shell.sv",
        "in_ready_o  <= slot",
        "in_ready_o  <= !accept && slot",
    );
    let failure = first_failure(
        &workspace,
        &format!("verify --aqm droptail --events 1000 --rtl tree --json - {NO_EVIDENCE}"),
    );
    assert!(
        failure["fault"]
            .as_str()
            .unwrap()
            .contains("in_ready_o is low"),
        "{failure}"
    );
}

#[test]
fn a_missing_reset_shows_in_the_first_response() {
    let workspace = Workspace::with_bug("red_family/aqm_ewma.sv", "average_o   <= '0;", "");
    assert_eq!(
        first_field(&first_failure(&workspace, &format!("{RUN} {NO_EVIDENCE}"))),
        "average"
    );
}

#[test]
fn rtl_that_does_not_compile_is_bad_input() {
    let workspace = Workspace::with_bug(
        "aqm/aqm_red.sv",
        "offset_s1_q <= average - min;",
        "offset_s1_q <= ;",
    );
    workspace.run(RUN).refused(&["aqm_red.sv:", "syntax error"]);
}
