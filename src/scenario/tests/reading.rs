//! Files as people save them, and files that must be refused.

use std::fs;
use std::path::Path;

use crate::Result;
use crate::net::Measured;
use crate::scenario::{self, Capture, Experiment, Overrides, Scenario};
use proptest::prelude::*;

use super::{PLAIN, assert_refused, expand, measure};

fn load(bytes: &[u8]) -> Result<Vec<Experiment>> {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("test.yaml");
    fs::write(&file, bytes).unwrap();
    Scenario::load(&file)?.expand(&Overrides::default())
}

fn outcome(bytes: &[u8]) -> Measured {
    measure(&load(bytes).unwrap()[0])
}

fn edited(old: &str, new: &str) -> String {
    assert!(PLAIN.contains(old), "{old}");
    PLAIN.replacen(old, new, 1)
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let clean = outcome(PLAIN.as_bytes());
    assert!(clean.links[0].early_drops > 0);
    let windows = PLAIN.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    for bytes in [
        windows.clone().into_bytes(),
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&windows, u16::to_le_bytes),
        utf16(&windows, u16::to_be_bytes),
        [b"# caf\xe9\n", PLAIN.as_bytes()].concat(),
        PLAIN.replace(' ', "\u{a0}").into_bytes(),
        format!("---\n{PLAIN}---\n").into_bytes(),
        format!("```yaml\n{PLAIN}```").into_bytes(),
    ] {
        assert_eq!(outcome(&bytes), clean, "{:?}", &bytes[..20]);
    }
}

#[test]
fn spellings_change_nothing() {
    let clean = outcome(PLAIN.as_bytes());
    for (old, new) in [
        ("20Mbps", "20 Mbit/s"),
        ("20Mbps", "20mbit"),
        ("20Mbps", "'20Mb/s'"),
        ("20Mbps", "2.5MB/s"),
        ("0.001", "1e-3"),
        ("0.1,", "10%,"),
        ("name: red", "Name: RED"),
        ("poisson", "Poisson"),
        ("size: 500", "size: 0.5kB"),
        ("size: 500", "size: 500, ecn: no"),
        ("  - { rate", "  { rate"),
        (
            "{ rate: 20Mbps, delay: 1ms,",
            "{ <<: { rate: 20Mbps, buffer: 7 }, delay: 1ms,",
        ),
        ("version: 1\n", ""),
    ] {
        assert_eq!(outcome(edited(old, new).as_bytes()), clean, "{new}");
    }
    assert_eq!(
        load(edited("20Mbps", "20MB/s").as_bytes()).unwrap()[0].configs[0]
            .settings
            .link
            .rate,
        160e6
    );
}

#[test]
fn each_refusal_names_the_file_the_key_and_what_is_allowed() {
    let cases: &[(&str, &str, &[&str])] = &[
        (
            "version: 1",
            "version: 2\nnew_key: 1",
            &["version: `2` is not allowed; give 1"],
        ),
        (
            "duration",
            "duratoin",
            &["`duratoin`", "Did you mean `duration`?"],
        ),
        ("buffer", "bufer", &["links.0", "Did you mean `buffer`?"]),
        ("weight", "wieght", &["aqm", "Did you mean `weight`?"]),
        (
            "name: red",
            "name: rde",
            &["aqm.name", "Did you mean `red`?"],
        ),
        (
            "type: poisson",
            "tpye: poisson",
            &["traffic.0", "Did you mean `type`?"],
        ),
        (
            "poisson",
            "poison",
            &["traffic.0.type", "Did you mean `poisson`?"],
        ),
        (
            "size: 500",
            "size: 500, max_window: 3",
            &["traffic.0", "`max_window`"],
        ),
        ("1s", "1", &["duration", "unit"]),
        ("20Mbps", "20", &["links.0.rate", "unit"]),
        ("20Mbps", "2000Gbps", &["links.0.rate", "1kbps to 400Gbps"]),
        ("rate: 20Mbps, ", "", &["links.0.rate: missing"]),
        (
            "rate: 20Mbps",
            "rate:20Mbps",
            &["links.0", "space after the colon"],
        ),
        (
            "buffer: 50",
            "buffer: 50.5",
            &["links.0.buffer", "whole packets"],
        ),
        ("buffer: 50", "buffer: 65536", &["links.0.buffer", "65535"]),
        ("buffer: 50", "buffer: ", &["links.0.buffer", "nothing"]),
        (
            "buffer: 50",
            "buffer: [1, 2]",
            &["links.0.buffer", "a list"],
        ),
        ("0.1,", "0,1,", &["aqm", "decimal point"]),
        ("0.1,", ".nan,", &["aqm.max_p"]),
        ("min: 5", "min: 40", &["aqm.min", "above max"]),
        ("min: 5", "min: 16777216", &["aqm.min", "0 to 65535"]),
        (
            "flows: 2",
            "flows: 100001",
            &["traffic.0.flows", "1 to 100000"],
        ),
        ("flows: 2", "flows: 2, to: 2", &["traffic.0.to"]),
        (
            "flows: 2",
            "flows: 2, start: 0.5s, stop: 0.2s",
            &["traffic.0.stop"],
        ),
        (
            "flows: 2",
            "access_delay: [9ms, 1ms]",
            &["traffic.0.access_delay", "shorter"],
        ),
        ("size: 500", "size: 0", &["traffic.0.size", "imix"]),
        ("duration: 1s\n", "", &["duration"]),
        ("duration: 1s", "duration: 1s\nwarmup: 2s", &["warmup"]),
        (
            "duration: 1s",
            "duration: 1s\nDuration: 2s",
            &["duplicate key `Duration`", "line 3"],
        ),
        (
            "duration: 1s",
            "slotted: { arrival: 0.5 }",
            &["links", "beside `slotted`"],
        ),
        (
            "duration: 1s",
            "duration: !secret 1s",
            &["line 2", "`!tag`"],
        ),
        ("duration: 1s", "duration: *nowhere", &["line 2"]),
        ("duration: 1s", "duration: 1s\n---", &["second document"]),
        ("  - { rate", "\t- { rate", &["line 5", "spaces, not tabs"]),
        ("aqm: {", "aqm:\n- red\n- {", &["aqm.1", "own `label`"]),
    ];
    for (old, new, wanted) in cases {
        assert_refused(
            load(edited(old, new).as_bytes()),
            &[&["test.yaml: "], *wanted].concat(),
        );
    }
    assert_refused(load(b""), &["test.yaml", "found nothing"]);
    assert_refused(
        load(b"\xd4\xc3\xb2\xa1\x02\x00\x04\x00"),
        &["not text", "--pcap"],
    );
    assert_refused(
        Scenario::load(Path::new("red-overlod")),
        &["Did you mean `red-overload`?"],
    );
    assert_refused(
        Scenario::load(Path::new("no/such.yaml")),
        &["no/such.yaml", "cannot read"],
    );
}

#[test]
fn limits_are_refused_at_once() {
    assert_refused(
        load(format!("{PLAIN}#{}", "x".repeat(1 << 20)).as_bytes()),
        &["1 MiB"],
    );
    for depth in [20, 200_000] {
        assert_refused(
            load(format!("about: {}{}", "[".repeat(depth), "]".repeat(depth)).as_bytes()),
            &["16 deep"],
        );
    }
    assert_refused(load(b"about: &loop [*loop]"), &["16 deep"]);
    let mut laughs = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n".to_owned();
    for level in 1..12 {
        laughs += &format!(
            "a{level}: &a{level} [{}]\n",
            vec![format!("*a{}", level - 1); 9].join(", ")
        );
    }
    assert_refused(load(laughs.as_bytes()), &["aliases expanded"]);
    let long_text = format!(
        "a: &a {}\nb: [{}]",
        "x".repeat(500_000),
        "*a, ".repeat(1000)
    );
    assert_refused(load(long_text.as_bytes()), &["aliases expanded"]);
    let crowd = format!(
        "{PLAIN}{}",
        "  - { type: cbr, flows: 60000, rate: 1kbps }\n".repeat(2)
    );
    assert_refused(load(crowd.as_bytes()), &["traffic", "100000"]);
}

#[test]
fn files_are_found_beside_the_scenario_or_as_the_flag_names_them() {
    let folder = tempfile::tempdir().unwrap();
    let (trace, file) = (
        folder.path().join("my trace.csv"),
        folder.path().join("replay.yaml"),
    );
    fs::write(&trace, "time,length\n0,1000\n0.5,400\n1,100\n").unwrap();
    fs::write(&file, "links: { rate: 1Mbps }\ntraffic: { type: trace, file: my trace.csv, loops: 2, speedup: 4 }")
        .unwrap();
    let run = |scenario: Result<Scenario>| {
        measure(&scenario.unwrap().expand(&Overrides::default()).unwrap()[0])
    };
    let from_file = run(Scenario::load(&file));
    assert_eq!(
        (from_file.offered.packets, from_file.offered.bytes),
        (6, 3000)
    );
    let flags = Capture {
        file: trace,
        rate: "1Mbps".into(),
        buffer: None,
        loops: Some("2".into()),
        speedup: Some("4".into()),
    };
    assert_eq!(run(Scenario::from_capture(&flags)), from_file);
    assert_refused(
        Scenario::from_capture(&Capture {
            buffer: Some("0".into()),
            ..flags
        }),
        &["--buffer", "1 to 65535"],
    );
}

#[test]
fn every_built_in_is_sound_for_every_algorithm() {
    let all = Overrides {
        aqm: Some("all".to_owned()),
        ..Overrides::default()
    };
    for built_in in scenario::builtins() {
        assert!(!built_in.about.is_empty(), "{}", built_in.name);
        let scenario = Scenario::load(Path::new(built_in.name)).unwrap();
        scenario.plan(&Overrides::default()).unwrap();
        scenario.expand(&all).unwrap();
    }
}

#[test]
fn the_demonstration_passes_marks_and_drops() {
    let experiment = &expand(
        scenario::builtin("red-overload").unwrap().yaml,
        &Overrides::default(),
    )
    .unwrap()[0];
    let link = &measure(experiment).links[0];
    assert!(
        link.departures > link.marks && link.marks > 100 && link.early_drops > 100,
        "{link:?}"
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn damaged_scenarios_never_panic(
        yaml in prop::sample::select(scenario::builtins().iter().map(|built_in| built_in.yaml).collect::<Vec<_>>()),
        edits in prop::collection::vec(
            (any::<prop::sample::Index>(), 0..6usize, r"[-0-9e.:,&*!\[\]{} \né]{0,4}|1e308|18446744073709551615"),
            1..4,
        ),
    ) {
        let mut text: Vec<char> = yaml.chars().collect();
        for (place, cut, new) in edits {
            let start = place.index(text.len());
            text.splice(start..(start + cut).min(text.len()), new.chars());
        }
        if let Err(error) = expand(&text.iter().collect::<String>(), &Overrides::default()) {
            prop_assert!(error.exit_code() == 2 && error.to_string().starts_with("test.yaml: "), "{error}");
        }
    }
}

#[test]
fn a_repeating_capacity_equals_its_changes_written_out() {
    let links = |keys: &str| {
        measure(&expand(&PLAIN.replace("buffer: 50", keys), &Default::default()).unwrap()[0])
    };
    let slow = |at: &str| format!("{{ at: {at}, rate: 5Mbps }}");
    assert_eq!(
        links(&format!(
            "rate_changes: [{}], rate_period: 0.6s",
            slow("0.2s")
        )),
        links(&format!(
            "rate_changes: [{}, {{ at: 0.6s, rate: 20Mbps }}, {}]",
            slow("0.2s"),
            slow("0.8s")
        ))
    );
}
