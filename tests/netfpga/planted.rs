//! Bugs planted in the block must fail `verify`. They share one build, and a variable picks one.

use crate::common::{Finished, Workspace};

/// The file, the right text, the text with the bug in it, and a part of the report. `BUG` is true
/// when it is picked.
type Bug = (&'static str, &'static str, &'static str, &'static str);

const IN_THE_BLOCK: &[Bug] = &[
    (
        "marker",
        "8'(header_i.sum_borrows)",
        "8'(header_i.sum_borrows && !BUG)",
        "left as",
    ),
    (
        "marker",
        "position_i == 6'((HighAt + 4 * tags) / Bytes)",
        "position_i == (BUG ? 6'd0 : 6'((HighAt + 4 * tags) / Bytes))",
        "left as",
    ),
    (
        "parser",
        "ether_type == 16'h88a8",
        "(ether_type == 16'h88a8 && !BUG)",
        "told of the arrival",
    ),
    (
        "parser",
        "length_i >= 16'(At + 20)",
        "(length_i >= 16'(At + 20) || BUG)",
        "told of the arrival",
    ),
    (
        "ingress",
        "last_s1_q != due || empty",
        "(last_s1_q != due && !BUG) || empty",
        "was stored after",
    ),
    (
        "buffer",
        "bad_i ? start_q",
        "bad_i && !BUG ? start_q",
        "a frame of",
    ),
    (
        "ledger",
        "32'(packets_q) < 32'(settings_i.limit_packets)",
        "(BUG ? packets_o <= settings_i.limit_packets : 32'(packets_q) < 32'(settings_i.limit_packets))",
        "full flag",
    ),
    (
        "ledger",
        "settled_i.dropped && settled_i.ruling.counted",
        "settled_i.dropped && settled_i.ruling.counted && !BUG",
        "backlog",
    ),
    (
        "space",
        "settled_i.dropped && settled_i.ruling.reserved",
        "settled_i.dropped && settled_i.ruling.reserved && !BUG",
        "full flag",
    ),
    (
        "head",
        "(markable && owes_mark);",
        "(markable && owes_mark && !BUG);",
        "told of the departure",
    ),
    (
        "head",
        "<= excess_i &&",
        "<= excess_i && !BUG &&",
        "over its byte limit",
    ),
    (
        "head",
        "ahead_q[16:5] == '0 &&",
        "ahead_q[16:5] == '0 && !(BUG && ahead_q[4:2] != '0) &&",
        "line rate",
    ),
    (
        "timers",
        "tick_period) - 33'd2",
        "tick_period) - 33'd2 - 33'(BUG)",
        "a tick came that was not due",
    ),
    (
        "timers",
        "silent_q && sent_q);",
        "silent_q && sent_q && !BUG);",
        "an idle beat was due",
    ),
    (
        "sojourn",
        "now_i - since_i",
        "now_i - since_i + (BUG ? 48'h900 : 48'h0)",
        " us",
    ),
    (
        "beats",
        "write_i.valid && !updating_i",
        "write_i.valid && (!updating_i || BUG)",
        "between a tick and its commit",
    ),
    (
        "counter",
        "value_q <= 32'(amount)",
        "value_q <= BUG ? value_q : 32'(amount)",
        "read as",
    ),
    (
        "egress",
        "else if (read_o) {valid_s2_q",
        "else if (read_o || BUG) {valid_s2_q",
        "a frame",
    ),
    (
        "staging",
        "valid_o <= rst_ni ? taken : '0",
        "valid_o <= rst_ni && !(BUG && taken == '1) ? taken : '0",
        "a frame",
    ),
    (
        "port",
        ".in_beat_i(beat)",
        ".in_beat_i(beat ^ (256'(BUG) << 128))",
        "expected (model)",
    ),
];

/// These are found in the AXI-Stream queue with FQ-CoDel.
const IN_THE_QUEUE: &[Bug] = &[
    (
        "free_list",
        "append = release_i ||",
        "append = release_i && !(BUG && first_i[1:0] == '0) ||",
        "lost as an overrun",
    ),
    (
        "free_list",
        "release_i ? last_i :",
        "release_i ? (BUG ? first_i : last_i) :",
        "a frame",
    ),
    (
        "cells",
        "later_cell_q <= next_cell",
        "later_cell_q <= BUG ? read_cell + 1'b1 : next_cell",
        "a frame",
    ),
    (
        "cells",
        "(release_i ? released_count : '0)",
        "(release_i ? (BUG ? CellWidth'(1) : released_count) : '0)",
        "cells scarce",
    ),
    (
        "lists",
        "phase_i[1] && join_q && was_busy_q",
        "phase_i[1] && join_q && was_busy_q && !BUG",
        "was picked, and it is empty",
    ),
    (
        "lists",
        "was_last_q <= head == tail",
        "was_last_q <= head == tail || BUG",
        "queue",
    ),
    (
        "lists",
        "(!found_q || older_q)",
        "(!found_q || older_q) && !BUG",
        "the oldest packet",
    ),
    (
        "scheduler",
        "wanted_busy_i ? wanted_o",
        "wanted_busy_i && (evicting_q || !BUG) ? wanted_o",
        "was due",
    ),
    (
        "scheduler",
        "&& !unanswered)",
        "&& (!unanswered || BUG))",
        "too soon",
    ),
    (
        "scheduler",
        "may_discard = has_victim_q",
        "may_discard = !BUG && has_victim_q",
        "over its limit",
    ),
    (
        "scheduler",
        "victim_q <= named_s1_q",
        "victim_q <= BUG ? next_queue_q : named_s1_q",
        "victim",
    ),
    (
        "flow_hash",
        "ipv4_i && !is_fragment",
        "ipv4_i && (!is_fragment || BUG)",
        "told of the arrival",
    ),
    (
        "flow_hash",
        "words_i > 5'(header_words)",
        "(words_i > 5'(header_words) || BUG)",
        "told of the arrival",
    ),
    (
        "parser",
        "tags[0] ? bytes_s1_q[32+:512]",
        "tags[0] && !BUG ? bytes_s1_q[32+:512]",
        "told of the arrival",
    ),
    (
        "crossing",
        "open_q && answer_sync_q[1] == request_q",
        "open_q && (BUG ? answer_sync_q[1] : request_q) == answer_sync_q[1]",
        "carried out",
    ),
    (
        "crossing",
        "if (ends) bus_data_o",
        "if (BUG ? starts : ends) bus_data_o",
        "read as",
    ),
    (
        "crossing",
        "bus_awake_q <= bus_rst_ni",
        "bus_awake_q <= bus_rst_ni || BUG",
        "reached the registers in place of",
    ),
    (
        "clock",
        "10'(!fractions[16])",
        "10'(!fractions[16] || BUG)",
        "time",
    ),
];

/// Plants `bugs`, and requires that `verify` with `flags` passes with none picked and explains each.
fn all_are_caught(bugs: &[Bug], flags: &str) -> Vec<Finished> {
    let workspace = Workspace::new();
    workspace.run("export tree").exits(0);
    for (number, (module, right, wrong, _)) in (1..).zip(bugs) {
        let picked = format!(
            "($c32(\"[] {{ static const int bug = atoi(getenv(\\\"BUG\\\")); return bug; }}()\") == {number})"
        );
        let folder = if *module == "ingress" {
            "netfpga"
        } else {
            "queue"
        };
        let file = format!("tree/rtl/{folder}/aqm_oq_{module}.sv");
        workspace.edit(&file, right, &wrong.replace("BUG", &picked));
    }
    let verify = |bug: usize| {
        let mut command = workspace.command(&format!("verify {flags} --block-rounds 6 --rtl tree"));
        Finished::of(command.env("BUG", bug.to_string()))
    };
    verify(0).exits(0);
    let reports: Vec<Finished> = (1..=bugs.len()).map(verify).collect();
    // An assertion of the RTL may be the first to see a bug.
    let explains = |finished: &Finished, report| {
        [report, "Assertion"]
            .iter()
            .any(|part| finished.stdout.contains(part))
    };
    let missed: Vec<String> = bugs
        .iter()
        .zip(&reports)
        .filter(|((.., report), finished)| finished.code != Some(1) || !explains(finished, report))
        .map(|(bug, finished)| format!("{bug:?}\n{}", finished.stdout))
        .collect();
    assert!(missed.is_empty(), "{}", missed.join("\n"));

    let repeat = reports[0]
        .stdout
        .split("repeat: aqm-cosim ")
        .nth(1)
        .unwrap();
    let mut again = workspace.command(repeat.lines().next().unwrap());
    assert_eq!(
        Finished::of(again.env("BUG", "1")).exits(1).stdout,
        reports[0].stdout
    );
    reports
}

#[test]
fn every_planted_bug_is_caught_and_explained() {
    let reports = all_are_caught(IN_THE_BLOCK, "--aqm newque --block sume");
    let wrong_byte = &reports[0].stdout;
    assert!(
        wrong_byte.contains("\n  port ") && wrong_byte.contains("the frame, of "),
        "{wrong_byte}"
    );
    assert!(wrong_byte.contains("\n    0010  "), "{wrong_byte}");
}

#[test]
fn every_bug_in_the_lists_the_parser_and_the_crossing_is_caught() {
    all_are_caught(IN_THE_QUEUE, "--aqm fq_codel --block axis256");
}
