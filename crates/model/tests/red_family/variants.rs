//! What sets each variant apart, in cases small enough to work out by hand.

use aqm_model::{Beat, Decide, Decision, Ecn, Idle, Model, Response, Target};

use super::known::{arrive, instant};
use aqm_model::testing::{beat, config, model};

/// The SDGRED paper's thresholds (3, 9 and 18) are the defaults for its buffer.
fn in_20_places(name: &str, params: &[(&str, &str)]) -> Model {
    model(
        &config(name, 20, &[&[("weight", "1")], params].concat()).unwrap(),
        1,
    )
}

/// The moving threshold after an arrival at each backlog.
fn thresholds<const N: usize>(model: &mut Model, backlogs: [u16; N]) -> [u32; N] {
    backlogs.map(|packets| model.decide(&beat(Beat::ARRIVAL, packets)).detail >> 16)
}

fn arrive_at(model: &mut Model, time: u32, packets: u16) -> Response {
    model.decide(&Beat {
        time,
        ..beat(Beat::ARRIVAL, packets)
    })
}

fn max_p(response: Response) -> f64 {
    f64::from(response.detail >> 16) / 32_768.0
}

#[track_caller]
fn assert_near(actual: f64, expected: f64) {
    assert!((actual - expected).abs() < 1e-4, "{actual}, not {expected}");
}

#[test]
fn dgred_steps_between_its_floor_and_the_buffer() {
    let mut dgred = in_20_places("dgred", &[]);
    assert_eq!(thresholds(&mut dgred, [6, 7, 7, 7, 7]), [9, 8, 7, 6, 6]);
    assert_eq!(
        thresholds(&mut dgred, [5, 5, 5, 5, 5, 5]),
        [7, 8, 9, 10, 11, 11]
    );
    assert_eq!(
        thresholds(&mut in_20_places("dgred", &[("floor", "9")]), [7, 5, 7, 7]),
        [9, 10, 9, 9]
    );
}

#[test]
fn dgred_never_steps_below_zero() {
    let mut dgred = in_20_places("dgred", &[("min", "0"), ("max", "2.5")]);
    assert_eq!(thresholds(&mut dgred, [4, 4, 4, 4]), [1, 0, 0, 0]);
}

#[test]
fn sdgred_holds_or_resets_when_no_rule_applies() {
    let backlogs = [2, 4, 7, 10, 10, 10, 5, 5, 2];
    assert_eq!(
        thresholds(&mut in_20_places("sdgred", &[]), backlogs),
        [9, 3, 3, 6, 9, 9, 3, 3, 9]
    );
    let mut reset = in_20_places("sdgred", &[("reading", "reset")]);
    assert_eq!(
        thresholds(&mut reset, backlogs),
        [9, 3, 9, 9, 9, 9, 3, 9, 9]
    );
}

#[test]
fn sdgred_falls_however_its_default_thresholds_round() {
    for max in ["10", "11", "12"] {
        assert!(
            thresholds(&mut instant("sdgred", &[("max", max)]), [5])[0] <= 4,
            "max {max}"
        );
    }
}

#[test]
fn sdgred_goes_straight_to_the_upper_ramp_when_max_meets_min() {
    let mut sdgred = in_20_places("sdgred", &[]);
    assert_near(arrive_at(&mut sdgred, 0, 3).real_probability(), 0.1);
    assert_near(arrive_at(&mut sdgred, 0, 6).real_probability(), 0.4);
}

#[test]
fn every_variant_survives_spans_of_zero() {
    for name in ["gred", "dgred", "sdgred", "ared", "tred", "mred", "aqmrd"] {
        let end: &[_] = match name {
            "gred" | "sdgred" => &[("dmax", "30")],
            "dgred" => &[("dmax", "30"), ("target", "0")],
            "ared" => &[("gentle", "false")],
            _ => &[],
        };
        let mut step = instant(name, &[&[("min", "30"), ("max", "30")], end].concat());
        let decisions = [29, 30, 31].map(|packets| arrive(&mut step, packets));
        assert_eq!(
            decisions,
            [Decision::PASS, Decision::FORCED_DROP, Decision::FORCED_DROP],
            "{name}"
        );
    }
}

#[test]
fn aqmrd_is_steeper_only_while_the_queue_grows() {
    let mut aqmrd = instant("aqmrd", &[("min", "10"), ("max", "20")]);
    let points = [
        (12, 0.2 / 9.0),
        (14, 0.4 / 8.0),
        (14, 0.04),
        (17, 1.0),
        (16, 0.06),
        (20, 1.0),
    ];
    for (packets, expected) in points {
        assert_near(
            arrive_at(&mut aqmrd, 0, packets).real_probability(),
            expected,
        );
    }
}

#[test]
fn aqmrd_keeps_mid_inside_the_band_and_marks_past_it() {
    let mut aqmrd = instant("aqmrd", &[("min", "10"), ("max", "14"), ("ecn", "true")]);
    assert_eq!(
        thresholds(&mut aqmrd, [10, 11, 12, 13, 20, 13, 12, 11, 10]),
        [13, 12, 11, 11, 11, 12, 13, 14, 14]
    );
    let mut capable = beat(Beat::ARRIVAL, 13);
    capable.arrival.ecn = Ecn::Ect0;
    assert_eq!(aqmrd.decide(&capable).arrival, Decision::EARLY_MARK);
}

#[test]
fn aqmrd_decays_on_a_silent_link_unless_told_not_to() {
    let [usual, printed] =
        [&[][..], &[("idle_decay", "false")]].map(|params| config("aqmrd", 64, params).unwrap());
    assert!(matches!(usual.idle, Idle::WhileSilent(_)));
    assert_eq!(printed.idle, Idle::Never);
    assert_eq!(usual.registers(), printed.registers());
}

#[test]
fn mred_spares_a_backlog_that_has_drained() {
    let params = [("min", "10"), ("max", "30"), ("weight", "0.5")];
    let [mut red, mut mred] =
        ["red", "mred"].map(|name| model(&config(name, 1000, &params).unwrap(), 1));
    for model in [&mut red, &mut mred] {
        assert_eq!(arrive(model, 160), Decision::FORCED_DROP);
    }
    assert_eq!(arrive(&mut red, 20), Decision::FORCED_DROP);
    // The average is 50, twice the span above min.
    assert_near(arrive_at(&mut mred, 0, 20).real_probability(), 0.2);
}

#[test]
fn mred_keeps_its_slope_where_1_is_out_of_reach() {
    let params = [("min", "0"), ("max", "10000"), ("weight", "0.5")];
    let mut mred = model(&config("mred", 65_535, &params).unwrap(), 1);
    arrive(&mut mred, 64_000);
    assert_near(arrive_at(&mut mred, 0, 8000).real_probability(), 0.2);
}

#[test]
fn ared_changes_at_most_once_an_interval_and_across_a_time_wrap() {
    let mut ared = instant("ared", &[("min", "10"), ("max", "60")]);
    let mut after = |time, packets| {
        max_p(
            (0..4)
                .map(|_| arrive_at(&mut ared, time, packets))
                .last()
                .unwrap(),
        )
    };
    assert_near(after(500_000, 41), 0.1);
    assert_near(after(500_001, 41), 0.11);
    assert_near(after(1_000_001, 41), 0.11);
    // Between 30 and 40 nothing changes, so the interval does not start again.
    assert_near(after(1_200_000, 40), 0.11);
    assert_near(after(1_200_001, 30), 0.11);
    assert_near(after(1_200_002, 29), 0.099);
    assert_near(after(u32::MAX - 99_999, 41), 0.109);
    assert_near(after(400_000, 41), 0.109);
    assert_near(after(400_001, 41), 0.119);
}

#[test]
fn ared_stops_one_step_past_its_limits() {
    let mut ared = instant("ared", &[("min", "10"), ("max", "60"), ("interval", "1us")]);
    let mut settle = |packets| {
        max_p(
            (1..2000)
                .map(|step| arrive_at(&mut ared, 2 * step, packets))
                .last()
                .unwrap(),
        )
    };
    assert!((0.009..=0.01).contains(&settle(5)));
    assert!((0.5..0.51).contains(&settle(55)));
}

#[test]
fn ared_bends_at_the_first_max_p_only_under_ns2_rules() {
    for (rules, knee) in [("paper", 0.11), ("ns2", 0.1)] {
        let mut ared = instant("ared", &[("min", "10"), ("max", "60"), ("rules", rules)]);
        assert_near(arrive_at(&mut ared, 600_000, 60).real_probability(), knee);
    }
}

#[test]
fn waiting_makes_gaps_of_1_to_2_over_p() {
    let mut ared = instant(
        "ared",
        &[
            ("min", "0"),
            ("max", "100"),
            ("max_p", "0.125"),
            ("wait", "true"),
        ],
    );
    let drops: Vec<usize> = (0..400_000)
        .filter(|_| arrive(&mut ared, 50) == Decision::EARLY_DROP)
        .collect();
    let mut gaps = [0; 32];
    drops
        .windows(2)
        .for_each(|pair| gaps[pair[1] - pair[0]] += 1);
    assert_eq!(gaps[..16], [0; 16]);
    assert!(
        gaps[16..].iter().all(|count| (940..1190).contains(count)),
        "{gaps:?}"
    );
}

#[test]
fn set_points_are_reported_in_packets() {
    let target = |name, params: &[_]| config(name, 100, params).unwrap().target;
    assert_eq!(
        target("ared", &[("min", "10"), ("max", "50")]),
        Some(Target::Packets(30.0))
    );
    assert_eq!(
        target("dgred", &[("target", "12")]),
        Some(Target::Packets(12.0))
    );
    assert_eq!(target("dgred", &[("target", "12KiB")]), None);
}

#[test]
fn limits_in_the_wrong_order_are_refused_by_name() {
    let cases = [
        ("ared", "bottom", "0.6", "top"),
        ("dgred", "dmax", "44", "max"),
        ("sdgred", "dmax", "1", "max"),
    ];
    for (name, param, value, other) in cases {
        let error = config(name, 100, &[(param, value)])
            .unwrap_err()
            .to_string();
        assert!(error.contains(param) && error.contains(other), "{error}");
    }
}
