//! Known answers, and the behaviour that is easy to lose.

use aqm_model::{Beat, Buffer, Decide, Decision, Ecn, Link, Model, Packet, Response, Settings};

use aqm_model::testing::{beat, config, model};

const NAMES: [&str; 4] = ["pi", "rem", "laq", "mvac"];

fn start(name: &str, params: &[(&str, &str)]) -> Model {
    model(&config(name, 600, params).unwrap(), 12345)
}

/// The probability after `count` samples of one queue.
fn sample(model: &mut Model, packets: u16, count: usize) -> f64 {
    for _ in 0..count {
        model.decide(&beat(Beat::TICK, packets));
    }
    model
        .decide(&beat(Beat::COMMIT, packets))
        .real_probability()
}

fn send(model: &mut Model, flags: u8, ecn: Ecn, count: usize) -> Vec<Response> {
    let packet = Packet {
        ecn,
        ..beat(0, 0).arrival
    };
    (0..count)
        .map(|_| {
            model.decide(&Beat {
                arrival: packet,
                departure: packet,
                ..beat(flags, 10)
            })
        })
        .collect()
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!(
        (value - expected).abs() <= tolerance,
        "{value} is not {expected}"
    );
}

#[test]
fn a_sample_acts_only_from_its_commit() {
    for name in NAMES {
        let mut model = start(name, &[]);
        for _ in 0..10 {
            assert_eq!(
                model.decide(&beat(Beat::TICK, 600)).probability,
                0,
                "{name}"
            );
        }
        assert_ne!(
            model.decide(&beat(Beat::COMMIT, 0)).probability,
            0,
            "{name}"
        );
    }
}

#[test]
fn pi_integrates_an_error_of_one_packet() {
    let mut pi = start("pi", &[]);
    let first = sample(&mut pi, 201, 1);
    assert_near(first, 201.0 * 1.816e-5, 2e-5);
    assert_near(sample(&mut pi, 201, 1_000_000) - first, 1e6 * 6e-8, 2e-5);
}

#[test]
fn rem_prices_the_excess_rate_and_the_excess_queue() {
    // The link sends 2.5 packets a period. Dropped arrivals count too.
    let mut rem = start("rem", &[("gamma", "0.5")]);
    send(&mut rem, Beat::ARRIVAL | Beat::FULL, Ecn::NotEct, 1000);
    let price: f64 = 0.5 * (1000.0 - 2.5 + 0.1 * 300.0);
    assert_near(sample(&mut rem, 500, 1), 1.0 - 1.001f64.powf(-price), 4e-5);
    // The floor at 0 keeps a quiet spell from building up credit.
    assert_eq!(sample(&mut rem, 0, 100_000), 0.0);
    assert_near(sample(&mut rem, 425, 1), 1.0 - 1.001f64.powf(-10.0), 4e-5);
}

#[test]
fn rem_with_ecn_marks_departures_and_drops_only_on_overflow() {
    let params = [("gamma", "0.5"), ("phi", "2"), ("ecn", "true")];
    assert!(config("rem", 600, &params).unwrap().departures);
    let mut rem = start("rem", &params);
    assert_near(sample(&mut rem, 245, 1), 0.5, 4e-5);
    let both = Beat::ARRIVAL | Beat::DEPARTURE;
    let capable = send(&mut rem, both, Ecn::Ect0, 10_000);
    assert_near(
        capable
            .iter()
            .filter(|answer| answer.departure == Decision::EARLY_MARK)
            .count() as f64,
        5000.0,
        200.0,
    );
    assert!(
        capable
            .iter()
            .all(|answer| answer.arrival == Decision::PASS)
    );
    let plain = send(&mut rem, both, Ecn::NotEct, 100);
    assert!(
        plain
            .iter()
            .all(|answer| (answer.arrival, answer.departure) == (Decision::PASS, Decision::PASS))
    );
    assert_eq!(
        send(&mut rem, both | Beat::FULL, Ecn::Ect0, 1)[0].arrival,
        Decision::OVERFLOW
    );
}

#[test]
fn laq_counts_each_arrival_once_and_forgets_after_m_periods() {
    let mut laq = start("laq", &[("m", "3"), ("w_m", "0.25")]);
    send(&mut laq, Beat::ARRIVAL, Ecn::NotEct, 30);
    send(&mut laq, Beat::ARRIVAL | Beat::FULL, Ecn::NotEct, 10);
    // l is 1/4 for three periods and then 0; w_m weights the old value.
    for expected in [3.0 / 16.0, 15.0 / 64.0, 63.0 / 256.0, 63.0 / 1024.0] {
        assert_eq!(sample(&mut laq, 200, 1), expected);
    }
}

#[test]
fn laq_keeps_its_ratio_in_a_period_too_long_to_count() {
    let mut laq = start("laq", &[("w_m", "0")]);
    for _ in 0..25_000 {
        send(&mut laq, Beat::ARRIVAL, Ecn::NotEct, 3);
        send(&mut laq, Beat::ARRIVAL | Beat::FULL, Ecn::NotEct, 1);
    }
    assert_near(sample(&mut laq, 200, 1), 0.25, 1e-4);
}

#[test]
fn mvac_leaves_both_ends_after_any_history() {
    for g in ["0.1", "1", "1.9"] {
        for history in [
            &[0][..],
            &[600],
            &[65_535],
            &[300],
            &[315, 2048, 0],
            &[20, 600],
        ] {
            let mut mvac = start("mvac", &[("g", g)]);
            for packets in history.iter().cycle().take(3000) {
                sample(&mut mvac, *packets, 1);
            }
            assert!(
                (0..200).any(|_| sample(&mut mvac, 600, 1) > 0.0),
                "g {g} after {history:?}"
            );
            assert_eq!(
                sample(&mut mvac, 600, 10_000),
                1.0,
                "g {g} after {history:?}"
            );
            assert_eq!(sample(&mut mvac, 0, 1), 0.0, "g {g} after {history:?}");
        }
    }
}

#[test]
fn directed_beats_reach_the_rare_clamps() {
    for (name, rare) in [
        ("mvac", "a clamped at 2"),
        ("mvac", "b clamped at -8"),
        ("laq", "a period's count saturated"),
    ] {
        let algorithm = aqm_model::find(name).unwrap();
        let mut model = Model::new(algorithm);
        for beat in (algorithm.directed)() {
            model.decide(&beat);
        }
        let bin = algorithm.bins.iter().find(|bin| bin.name == rare).unwrap();
        assert_ne!(model.bins().get(*bin), 0, "{rare}");
    }
}

fn defaults(name: &str, rate: f64, buffer: u32) -> Settings {
    Settings::new(
        aqm_model::find(name).unwrap(),
        Link {
            rate,
            buffer: Buffer::Packets(buffer),
            mean_packet: 1040,
        },
    )
}

#[test]
fn defaults_are_the_published_settings_on_the_published_links() {
    let shown = |name, rate, buffer, params: &[&str]| {
        let settings = defaults(name, rate, buffer);
        params
            .iter()
            .map(|param| settings.show(settings.algorithm.param(param).unwrap()))
            .collect::<Vec<_>>()
            .join(" ")
    };
    for (rate, buffer) in [(20e6, 600), (20e6, 64), (10e6, 300), (5e6, 200)] {
        assert_eq!(
            shown("pi", rate, buffer, &["a", "b", "sample_rate"]),
            "1.822e-5 1.816e-5 170Hz"
        );
        assert_eq!(
            shown(
                "rem",
                rate,
                buffer,
                &["gamma", "phi", "alpha", "sample_rate"]
            ),
            "0.001 1.001 0.1 500Hz"
        );
    }
    for rate in [2e6, 20e6, 50e6] {
        assert_eq!(
            shown(
                "laq",
                rate,
                600,
                &["target", "gamma", "w_m", "m", "sample_rate"]
            ),
            "200 0.05 0.1 10 170Hz"
        );
    }
    assert_eq!(
        shown(
            "mvac",
            5e6,
            200,
            &["target", "g", "eps0", "s", "sample_rate"]
        ),
        "100 1 0.1 128 160Hz"
    );
}

#[test]
fn defaults_fit_the_registers_on_any_link() {
    for name in NAMES {
        for (rate, buffer) in [(1e3, 1), (1e3, 65_535), (4e11, 1), (4e11, 65_535)] {
            let config = defaults(name, rate, buffer).configure().unwrap();
            let mut gains = config
                .registers()
                .iter()
                .filter(|(register, _)| register.format == "Q0.40");
            assert!(
                gains.all(|(_, value)| *value > 500),
                "{name} on {rate} with {buffer} loses a gain's precision"
            );
        }
    }
}

#[test]
fn settings_that_cannot_work_are_refused() {
    let cases: [(_, &[_], _); 6] = [
        ("pi", &[("a", "1e-5"), ("b", "2e-5")], "b: 2e-5 is above a"),
        ("pi", &[("target", "0")], "target: `0` is not allowed"),
        (
            "rem",
            &[("gamma", "0.5"), ("phi", "2"), ("sample_rate", "1")],
            "gamma: 0.5 is too high for 1250 packets",
        ),
        ("laq", &[("m", "33")], "m: `33` is not allowed"),
        ("laq", &[("ecn", "true")], "unknown laq parameter `ecn`"),
        (
            "mvac",
            &[("target", "100"), ("s", "16")],
            "s: 16 is too small for a target of 100",
        ),
    ];
    for (name, params, expected) in cases {
        let message = config(name, 600, params).unwrap_err().to_string();
        assert!(message.starts_with(expected), "{message}");
    }
}
