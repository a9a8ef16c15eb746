//! Transfers, links that vary, sizes given as times, and the warnings about a run.

use proptest::prelude::*;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{assert_refused, expand, measure, setting};
use crate::aqm::Buffer;
use crate::aqm::testing::assert_near;
use crate::net::{Completion, Measured};
use crate::traffic::TransferSizes;

/// The round trip is 2 ms.
const WEB: &str = "
duration: 2s
aqm: droptail
links: { rate: 100Mbps, delay: 1ms, buffer: 1000 }
traffic: { type: web, stack: linux, access_delay: 0, sink_delay: 0 }";

const FLOOD: &str = "
duration: 1s
aqm: droptail
links: { rate: 12Mbps, buffer: 1000 }
traffic: { type: cbr, rate: 60Mbps, size: 1500 }";

fn run(yaml: &str, changes: &[&str]) -> Measured {
    measure(&expand(yaml, &setting(changes)).unwrap()[0])
}

fn completion(measured: &Measured) -> &Completion {
    measured.groups[0].completion.as_ref().unwrap()
}

/// Calls `act` with the change that makes `key` name a file of `text`.
fn with_file<T>(key: &str, text: impl AsRef<[u8]>, act: impl FnOnce(&str) -> T) -> T {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    act(&format!("{key}={}", file.path().display()))
}

#[test]
fn open_arrivals_offer_their_load_in_the_sizes_of_a_map() {
    let sizes = "traffic.0.size={ 2920: 3, 29200B: 1 }";
    let measured = run(
        WEB,
        &[
            "traffic.0.load=50%",
            "traffic.0.flows=3",
            sizes,
            "duration=8s",
        ],
    );
    assert_near(measured.groups[0].goodput_mbps, 50.0 * 1460.0 / 1500.0, 3.5);
    let classes = &completion(&measured).by_size;
    let limits: Vec<u64> = classes.iter().map(|class| class.max_bytes).collect();
    assert_eq!(limits, [3000, 30_000]);
    assert_near(
        classes[0].transfers as f64 / classes[1].transfers as f64,
        3.0,
        0.3,
    );
    assert!(measured.flows.iter().all(|flow| flow.sent > 8000));
}

#[test]
fn a_transfer_that_fits_its_first_window_on_an_empty_path_has_a_slowdown_of_one() {
    let measured = run(
        WEB,
        &[
            "traffic.0.size=8kB",
            "traffic.0.shape=none",
            "traffic.0.think=50ms",
        ],
    );
    assert_near(completion(&measured).slowdown.unwrap().mean, 1.0, 1e-3);
}

#[test]
fn an_incast_starts_together_and_ends_with_its_last_transfer() {
    let incast = [
        "traffic.0.incast=true",
        "traffic.0.flows=20",
        "traffic.0.size=7300",
    ];
    let measured = run(
        WEB,
        &[
            &incast[..],
            &["traffic.0.shape=none", "traffic.0.think=50ms"],
        ]
        .concat(),
    );
    let Completion {
        transfers, queries, ..
    } = *completion(&measured);
    let queries = queries.unwrap();
    assert_eq!(transfers / 20, queries.answered);
    assert!(queries.answered > 15 && measured.links[0].queue_max > 90);
    // Two round trips, and 100 packets of 0.12 ms.
    assert_near(queries.mean_ms, 16.0, 0.2);
}

#[test]
fn unfinished_transfers_are_counted_and_named_in_a_warning() {
    let outage = "links.0.rate_changes={ at: 1s, rate: 0bps }";
    let measured = run(WEB, &["traffic.0.flows=10", "traffic.0.think=50ms", outage]);
    let completion = completion(&measured);
    assert_eq!(completion.unfinished, Some(10));
    assert!(completion.mean_at_least_ms.unwrap() > 3.0 * completion.mean_ms);
    assert!(measured.warnings[0].contains("traffic.0 (web) were unfinished"));
}

#[test]
fn a_cdf_file_is_read_as_people_save_it() {
    let changes = |file: &str| run(WEB, &[file, "traffic.0.load=20%"]);
    let plain = with_file(
        "traffic.0.size_cdf",
        "1000 0\n10000 0.5\n90000 1\n",
        changes,
    );
    let Completion { transfers, .. } = *completion(&plain);
    assert_near(
        plain.groups[0].goodput_mbps * 2e6 / 8.0 / transfers as f64,
        28_500.0,
        5000.0,
    );
    let spreadsheet = "\u{feff}size,percent\r\n1e3,0\r\n\r\n10kB;50 # the median\r\n90000\t100";
    assert_eq!(with_file("traffic.0.size_cdf", spreadsheet, changes), plain);
}

#[test]
fn bad_files_are_refused_by_their_line() {
    for (key, text, wanted) in [
        ("traffic.0.size_cdf", "10 0.5\n5 1", "line 2: the size 5"),
        (
            "traffic.0.size_cdf",
            "10 0.5\n20 0.4",
            "line 2: the share 0.4",
        ),
        ("traffic.0.size_cdf", "10 1 0.5", "line 1: `10 1 0.5`"),
        ("traffic.0.size_cdf", "10 0.5", "the last share is 0.5"),
        ("traffic.0.size_cdf", "", "no line"),
        ("links.0.trace", "5\n\n4\n", "line 3: 4 is less than the 5"),
        ("links.0.trace", "1\n2.5\n", "line 2: `2.5`"),
        ("links.0.trace", "0\n0\n", "no time above 0"),
        ("links.0.trace", &"1".repeat(5000), "line 1: it is longer"),
    ] {
        with_file(key, text, |file| {
            assert_refused(expand(WEB, &setting(&[file])), &[key, wanted])
        });
    }
}

#[test]
fn keys_that_contradict_each_other_are_refused() {
    for (changes, wanted) in [
        (
            &["traffic.0.load=1", "traffic.0.think=1s"],
            "think: not allowed beside `load`",
        ),
        (
            &["traffic.0.size={ 1: 1 }", "traffic.0.shape=2"],
            "shape: not allowed",
        ),
        (
            &["traffic.0.stack=ns2", "traffic.0.cc=bbr"],
            "bbr needs `stack: linux`",
        ),
        (
            &["traffic.0.stack=ns2", "traffic.0.pacing=true"],
            "pacing: not allowed",
        ),
        (&["links.0.rate=0bps", "seed=1"], "links.0.rate"),
        (
            &["links.0.rate=100Gbps", "links.0.buffer=1s"],
            "links.0.buffer",
        ),
    ] {
        assert_refused(expand(WEB, &setting(changes)), &[wanted]);
    }
}

#[test]
fn an_outage_stops_the_link_and_the_packet_on_it() {
    let changes =
        "links.0.rate_changes=[{ at: 100.5ms, rate: 0kbps }, { at: 600.5ms, rate: 12Mbps }]";
    let link = &run(FLOOD, &[changes]).links[0];
    assert_eq!(link.departures, 500);
    assert_near(link.throughput_mbps, 6.0, 1e-6);
    assert_near(link.util_pct, 100.0, 1e-6);

    let late_start = [
        "links.0.rate=0bps",
        "links.0.rate_changes={ at: 250ms, rate: 12Mbps }",
    ];
    assert_eq!(run(FLOOD, &late_start).links[0].departures, 750);
    let repeated = [&late_start[..], &["links.0.rate_period=500ms"]].concat();
    assert_near(run(FLOOD, &repeated).links[0].throughput_mbps, 6.0, 1e-6);
}

#[test]
fn a_trace_gives_its_chances_to_waiting_packets_and_wastes_the_rest() {
    // Four chances in every 100 ms, the last of the run just past its end.
    with_file("links.0.trace", "10\n10\n30\n100\n", |trace| {
        let full = &run(FLOOD, &[trace]).links[0];
        assert_eq!(full.departures, 39);
        assert_near(full.util_pct, 100.0, 1e-6);
        // Small packets share a chance, and a large one needs several.
        assert_eq!(
            run(FLOOD, &[trace, "traffic.0.size=500"]).links[0].departures,
            3 * 39
        );
        assert_eq!(
            run(FLOOD, &[trace, "traffic.0.size=4500"]).links[0].departures,
            13
        );
        // A packet 40 ms into each 100 waits for the chance at the end.
        let sparse = &run(
            FLOOD,
            &[trace, "traffic.0.rate=120kbps", "traffic.0.start=40ms"],
        )
        .links[0];
        assert_near(sparse.delay_mean_ms, 60.0, 1e-6);
    });
}

#[test]
fn a_long_trace_is_read_again_for_each_pass() {
    let lines: String = (0..80_000)
        .map(|line| format!("{}\n", 1 + line / 200))
        .collect();
    with_file("links.0.trace", lines, |trace| {
        let link = &run(FLOOD, &[trace]).links[0];
        assert_eq!((link.departures, link.overflow_drops), (4996, 0));
        assert_near(link.util_pct, 2.5, 0.01);
    });
}

#[test]
fn buffers_and_thresholds_may_be_times() {
    let config = |changes: &[&str]| expand(FLOOD, &setting(changes)).unwrap()[0].configs[0].clone();
    assert_eq!(
        config(&["links.0.buffer=100ms"]).settings.link.buffer,
        Buffer::Bytes(150_000)
    );
    let writes = |changes: &[&str]| config(changes).writes(1).collect::<Vec<_>>();
    for (aqm, as_time, as_size) in [
        ("aqm=red", "aqm.min=10ms", "aqm.min=15kB"),
        ("aqm=pi", "aqm.target=20ms", "aqm.target=20"),
    ] {
        assert_eq!(writes(&[aqm, as_time]), writes(&[aqm, as_size]));
        assert_ne!(writes(&[aqm, as_time]), writes(&[aqm]));
    }
}

#[test]
fn a_run_that_means_little_names_the_key_to_change() {
    const HOME: &str = "
duration: 3s
aqm: codel
links: { rate: 20Mbps, delay: 10ms, buffer: 100 }
traffic: { type: tcp, cc: cubic }";
    let warnings = |changes: &[&str]| run(HOME, changes).warnings.join("\n");
    assert!(warnings(&[]).starts_with("traffic.0.max_window"));
    assert_eq!(warnings(&["traffic.0.flows=10"]), "");
    assert_eq!(warnings(&["traffic.0.stack=linux"]), "");
    let small = warnings(&["traffic.0.stack=linux", "links.0.buffer=5"]);
    assert!(
        small.contains("Lower aqm.target, or raise links.0.buffer"),
        "{small}"
    );
    let high = warnings(&[
        "traffic.0.stack=linux",
        "aqm=red",
        "aqm.min=200",
        "aqm.max=300",
    ]);
    assert!(high.contains("Lower aqm.min"), "{high}");
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(16))]
    #[test]
    fn the_mean_that_sets_the_load_is_that_of_the_draws(
        kind in 0..3,
        bytes in 100.0..30_000.0f64,
        payload in 500u32..1500,
    ) {
        let sizes = match kind {
            0 => TransferSizes::Pareto { mean: bytes, shape: 3.0 },
            1 => TransferSizes::mix(&[(bytes as u64, 2.0), (70, 1.0)]).unwrap(),
            _ => TransferSizes::Cdf([(0.0, 0.0), (bytes, 0.6), (3.0 * bytes, 1.0)].into()),
        };
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let packets = (0..20_000).map(|_| (sizes.draw(&mut random) / f64::from(payload)).ceil());
        let mean = packets.sum::<f64>() / 20_000.0;
        prop_assert!((mean / sizes.mean_packets(payload) - 1.0).abs() < 0.02);
    }
}
