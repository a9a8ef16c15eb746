//! The shared average, curves and spacing against known answers and theory.

use aqm_model::{Beat, Decide, Decision, Ecn, Model};

use aqm_model::testing::{beat, config, model};

/// With a weight of 1 the average is the backlog.
pub fn instant(name: &str, params: &[(&str, &str)]) -> Model {
    model(
        &config(name, 1000, &[&[("weight", "1")], params].concat()).unwrap(),
        12345,
    )
}

pub fn arrive(model: &mut Model, packets: u16) -> Decision {
    model.decide(&beat(Beat::ARRIVAL, packets)).arrival
}

#[test]
fn equal_thresholds_are_a_step() {
    let mut red = instant("red", &[("min", "30"), ("max", "30")]);
    assert_eq!(
        [29, 30, 31].map(|packets| arrive(&mut red, packets)),
        [Decision::PASS, Decision::FORCED_DROP, Decision::FORCED_DROP]
    );
}

#[test]
fn the_curves_pass_through_their_known_points() {
    let band = [("min", "32"), ("max", "128"), ("max_p", "0.1")];
    let points = [
        ("red", 31, 0.0),
        ("red", 48, 1.0 / 60.0),
        ("red", 96, 1.0 / 15.0),
        ("red", 128, 1.0),
        ("gred", 128, 0.1),
        ("gred", 192, 0.55),
        ("gred", 256, 1.0),
        ("ared", 80, 0.05),
        ("ared", 192, 0.55),
        ("tred", 48, 0.1 / 24.0),
        ("tred", 64, 0.1 / 3.0),
        ("tred", 80, 0.05),
        ("tred", 96, 0.2 / 3.0),
        ("tred", 112, 0.1 * 23.0 / 24.0),
        ("mred", 96, 1.0 / 15.0),
        ("mred", 128, 1.0),
    ];
    for (name, packets, expected) in points {
        let probability = instant(name, &band)
            .decide(&beat(Beat::ARRIVAL, packets))
            .real_probability();
        assert!(
            (probability - expected).abs() < 3e-5,
            "{name} at {packets}: {probability}"
        );
    }
}

#[test]
fn thresholds_in_bytes_follow_the_byte_backlog() {
    let mut red = instant(
        "red",
        &[("min", "3000B"), ("max", "3100B"), ("max_p", "0.5")],
    );
    let at = |red: &mut Model, bytes| {
        red.decide(&Beat {
            bytes,
            ..beat(Beat::ARRIVAL, 2)
        })
        .real_probability()
    };
    assert_eq!(
        [
            at(&mut red, 2999),
            at(&mut red, 3100),
            at(&mut red, 1 << 26)
        ],
        [0.0, 1.0, 1.0]
    );
    assert!((at(&mut red, 3050) - 0.25).abs() < 3e-5);
}

#[test]
fn gaps_between_drops_are_uniform() {
    // At p = 1/20 a gap is 1 to 19 arrivals, each equally likely, so the drop rate is 2p.
    let mut red = instant("red", &[("min", "0"), ("max", "100"), ("max_p", "0.1")]);
    let drops: Vec<usize> = (0..1_000_000)
        .filter(|_| arrive(&mut red, 50) == Decision::EARLY_DROP)
        .collect();
    let mut gaps = [0; 21];
    drops
        .windows(2)
        .for_each(|pair| gaps[pair[1] - pair[0]] += 1);
    assert!(
        gaps[1..20].iter().all(|count| (4950..5580).contains(count)),
        "{gaps:?}"
    );
}

#[test]
fn only_capable_packets_are_marked_and_a_full_buffer_always_drops() {
    let mut red = instant(
        "red",
        &[
            ("min", "0"),
            ("max", "100"),
            ("max_p", "1"),
            ("ecn", "true"),
        ],
    );
    let mut decide = |flags, packets, ecn| {
        let mut arrival = beat(Beat::ARRIVAL | flags, packets);
        arrival.arrival.ecn = ecn;
        (0..3).map(|_| red.decide(&arrival).arrival).last().unwrap()
    };
    assert_eq!(decide(0, 99, Ecn::Ect0), Decision::EARLY_MARK);
    assert_eq!(decide(0, 99, Ecn::NotEct), Decision::EARLY_DROP);
    assert_eq!(decide(0, 100, Ecn::Ect1), Decision::FORCED_DROP);
    assert_eq!(decide(Beat::FULL, 50, Ecn::Ect0), Decision::OVERFLOW);
}

#[test]
fn the_average_decays_to_zero() {
    let mut red = model(&config("red", 1000, &[]).unwrap(), 1);
    let mut after = |count, flags| {
        f64::from(
            (0..count)
                .map(|_| red.decide(&beat(flags, 100)).average)
                .last()
                .unwrap(),
        ) / 65536.0
    };
    assert!((after(10_000, Beat::ARRIVAL) - 100.0).abs() < 0.004);
    assert!((after(1, Beat::IDLE) - 99.805).abs() < 0.01);
    assert!((after(511, Beat::IDLE) - 36.752).abs() < 0.01);
    assert_eq!(after(5000, Beat::IDLE), 0.0);
}
