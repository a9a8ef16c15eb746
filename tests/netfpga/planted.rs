//! Bugs planted in the block must fail `verify`. They share one build, and a variable picks one.

use crate::common::{Finished, Workspace};

/// The file, the right text, the text with the bug in it, and a part of the report. `BUG` is true
/// when it is picked.
const BUGS: &[(&str, &str, &str, &str)] = &[
    (
        "marker",
        "position_i[tags == 2 ? LastTransfer : 0]",
        "position_i[tags == 2 && !BUG ? LastTransfer : 0]",
        "left as",
    ),
    (
        "marker",
        "checksum[15:2] == '0 &&",
        "checksum[15:2] == '0 && !BUG &&",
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
        "length_i >= 16'(At + 22)",
        "(length_i >= 16'(At + 22) || BUG)",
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
        "packets_o < limit_packets_i",
        "(BUG ? packets_o <= limit_packets_i : packets_o < limit_packets_i)",
        "full flag",
    ),
    (
        "ledger",
        "settled_i.dropped && settled_i.ruling.counted",
        "settled_i.dropped && settled_i.ruling.counted && !BUG",
        "backlog",
    ),
    (
        "ledger",
        "settled_i.dropped && settled_i.ruling.reserved",
        "settled_i.dropped && settled_i.ruling.reserved && !BUG",
        "full flag",
    ),
    (
        "head",
        "(markable && owes_mark);",
        "(markable && owes_mark && !BUG);",
        "a frame of",
    ),
    (
        "head",
        "<= excess_i &&",
        "<= excess_i && !BUG &&",
        "over its byte limit",
    ),
    (
        "head",
        "ahead_q[12:5] == '0 &&",
        "ahead_q[12:5] == '0 && !(BUG && ahead_q[4:2] != '0) &&",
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
        "beats",
        "now_i - head_since_i",
        "now_i - head_since_i + (BUG ? 40'd9 : 40'd0)",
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

#[test]
fn every_planted_bug_is_caught_and_explained() {
    let workspace = Workspace::new();
    workspace.run("export tree").exits(0);
    for (number, (module, right, wrong, _)) in (1..).zip(BUGS) {
        let picked = format!(
            "($c32(\"[] {{ static const int bug = atoi(getenv(\\\"BUG\\\")); return bug; }}()\") == {number})"
        );
        workspace.edit(
            &format!("tree/rtl/netfpga/aqm_oq_{module}.sv"),
            right,
            &wrong.replace("BUG", &picked),
        );
    }
    let verify = |bug: usize| {
        Finished::of(
            workspace
                .command("verify --aqm newque --block sume --rtl tree")
                .env("BUG", bug.to_string()),
        )
    };
    verify(0).exits(0);
    let missed: Vec<String> = (1..)
        .zip(BUGS)
        .map(|(number, bug)| (bug, verify(number)))
        .filter(|((.., report), finished)| {
            finished.code != Some(1) || !finished.stdout.contains(report)
        })
        .map(|(bug, finished)| format!("{bug:?}\n{}", finished.stdout))
        .collect();
    assert!(missed.is_empty(), "{}", missed.join("\n"));
}
