//! A failure is easy to read.

use std::collections::BTreeMap;

use crate::common::Workspace;

/// The value of each signal, by its dotted name, at `time` in a VCD file.
fn values_at(waves: &str, time: u64) -> BTreeMap<String, u128> {
    let (mut scopes, mut names, mut values) = (Vec::new(), BTreeMap::new(), BTreeMap::new());
    for line in waves.lines() {
        let (digits, code) = match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["$scope", .., name, _] => {
                scopes.push(name);
                continue;
            }
            ["$upscope", _] => {
                scopes.pop();
                continue;
            }
            ["$var", _, _, code, name, ..] => {
                names.insert(code, format!("{}.{name}", scopes.join(".")));
                continue;
            }
            [now] if now.starts_with('#') && now[1..].parse::<u64>().unwrap() > time => break,
            [digits, code] if digits.starts_with('b') => (&digits[1..], code),
            [change] if change.starts_with(['0', '1']) => change.split_at(1),
            _ => continue,
        };
        if let (Some(name), Ok(value)) = (names.get(code), u128::from_str_radix(digits, 2)) {
            values.insert(name.clone(), value);
        }
    }
    values
}

#[test]
fn the_waveform_and_the_text_show_the_event_and_what_the_rtl_itself_said() {
    let workspace =
        Workspace::with_bug("aqm/aqm_droptail.sv", "beat.flags.full", "!beat.flags.full");
    let events = "beat tick\nbeat tick\nbeat arrival packets=7 in=1500,0xbeef,ce\nbeat tick\n";
    workspace.write(
        "e.events",
        format!("aqm-cosim events 1\naqm droptail\n{events}"),
    );
    let line = "replay e.events --rtl tree --compare verdicts --waves w.vcd --json -";
    let results = workspace.run(line).exits(1).json();
    let failure = &results["runs"][0]["failure"];
    // The cause is not compared, and the model's is none.
    assert_eq!(failure["differences"][0]["actual"]["real"], "overflow drop");

    let (waves, time) = (
        workspace.read("w.vcd"),
        failure["cycle"].as_u64().unwrap() * 4000,
    );
    assert!(waves.contains("$timescale 1ps $end"));
    let now = values_at(&waves, time);
    for (name, value) in [
        ("scoreboard.mismatch", 1),
        ("scoreboard.event_number", 2),
        ("scoreboard.beat.packets", 7),
        ("scoreboard.beat.arrival_length", 1500),
        ("scoreboard.beat.arrival_hash", 0xbeef),
        ("scoreboard.beat.arrival_ecn", 3),
        ("scoreboard.expected.arrival_verdict", 0),
        ("scoreboard.actual.arrival_verdict", 2),
        ("ports.out_response.arrival", 0b1110),
    ] {
        assert_eq!(now[name], value, "{name}");
    }
    for neighbour in [time - 4000, time + 4000] {
        assert_eq!(values_at(&waves, neighbour)["scoreboard.mismatch"], 0);
    }
}

#[test]
fn a_packed_probe_is_shown_by_field() {
    let workspace = Workspace::new();
    // Drop-tail answers zero, where AQMRD's probe has its threshold above its count.
    workspace.write(
        "e.events",
        "aqm-cosim events 1\naqm aqmrd\nwrite max=0x300000\nbeat tick\n",
    );
    workspace.run("export tree").exits(0);
    let line = "replay e.events --source tree/rtl/aqm/aqm_droptail.sv --top aqm_droptail --failures e.events/none";
    let text = workspace.run(line).exits(1).stdout;
    assert!(
        text.contains("mid is 0, expected 48") && text.contains("count 0, mid 48"),
        "{text}"
    );
}
