//! Each model against the floating-point reference, on the same random events.
//!
//! A threshold turns any error, however small, into a different branch. So each stage of the
//! reference keeps its own state but takes its input from the model's stage before: the curve sees
//! the model's average, and the decision the model's probability.

use std::cell::RefCell;

use aqm_model::{Beat, Config, Decide, Decision, Lfsr};
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestCaseResult, TestRng, TestRunner};

use super::reference::{Curve, Reference, Setup};
use aqm_model::testing::{beat, config, model};

const BIT: f64 = 1.0 / 65_536.0;
/// The average's error times the weight. Each update loses at most this, and keeps 1 - weight of
/// the old error.
const AVERAGE_BOUND: f64 = 1.5 * BIT;

#[derive(Debug, Clone)]
struct Case {
    setup: Setup,
    places: u32,
    in_bytes: bool,
    /// Runs of beats: their backlog as a share of twice `max` (idle if negative), and their length.
    runs: Vec<(f64, u32)>,
}

fn cases(name: &'static str) -> impl Strategy<Value = Case> {
    let band = (
        0..40u32,
        0..80u32,
        0..120u32,
        prop::sample::select(&[1.0 / 16.0, 0.5, 1.0, 7.0, 200.0][..]),
    );
    let max_p = prop_oneof![1..=65_536u32, 600..7000u32];
    let runs = prop::collection::vec((-0.2..1.2, 1..200u32), 20..40);
    (band, max_p, 0..=12, any::<[bool; 3]>(), 5..200u32, runs).prop_map(
        move |((min, span, gap, unit), max_p, shift, [ns2, variant, in_bytes], interval, runs)| {
            let [min, max, dmax] =
                [min, min + span, min + span + gap].map(|level| f64::from(level) * unit);
            let places = (2.2 * max) as u32 + 2;
            let setup = Setup {
                name,
                buffer: f64::from(places) * if in_bytes { 1000.0 / 1024.0 } else { 1.0 },
                min,
                max,
                dmax: if name == "ared" { 2.0 * max } else { dmax },
                max_p: f64::from(max_p) * BIT,
                weight: 0.5f64.powi(shift),
                ns2,
                variant,
                interval: f64::from(interval) * 100.0,
            };
            Case {
                setup,
                places,
                in_bytes,
                runs,
            }
        },
    )
}

fn configured(case: &Case) -> Config {
    let setup = &case.setup;
    let level = |level: f64| {
        if case.in_bytes {
            format!("{}B", level * 1024.0)
        } else {
            level.to_string()
        }
    };
    let pick = |second: bool, names: [&str; 2]| names[usize::from(second)].to_owned();
    let mut params = vec![
        ("min", level(setup.min)),
        ("max", level(setup.max)),
        ("max_p", setup.max_p.to_string()),
        ("weight", setup.weight.to_string()),
        ("rules", pick(setup.ns2, ["paper", "ns2"])),
    ];
    match setup.name {
        "droptail" => params.clear(),
        "gred" | "dgred" => params.push(("dmax", level(setup.dmax))),
        "sdgred" => params.extend([
            ("dmax", level(setup.dmax)),
            ("reading", pick(setup.variant, ["hold", "reset"])),
        ]),
        "ared" => params.extend([
            ("wait", setup.variant.to_string()),
            ("interval", format!("{}us", setup.interval)),
        ]),
        _ => {}
    }
    let params: Vec<_> = params
        .iter()
        .map(|(name, value)| (*name, value.as_str()))
        .collect();
    config(setup.name, case.places, &params).unwrap()
}

fn beats(case: &Case) -> impl Iterator<Item = Beat> {
    let mut time = 0;
    let steps = case
        .runs
        .iter()
        .flat_map(|&(share, length)| (0..length).map(move |step| (share, step)));
    steps.map(move |(share, step)| {
        if share < 0.0 {
            return beat(Beat::IDLE, 0);
        }
        let packets = ((share * 2.0 * case.setup.max) as u32 + step * 7 % 5)
            .saturating_sub(2)
            .min(case.places);
        let full = if packets == case.places {
            Beat::FULL
        } else {
            0
        };
        time += 100;
        Beat {
            time,
            ..beat(Beat::ARRIVAL | full, packets as u16)
        }
    })
}

#[derive(Debug, Default)]
struct Worst {
    average_times_weight: f64,
    probability: f64,
    early_drops: u32,
    overflows: u32,
}

fn compare(case: &Case, bound: f64, worst: &mut Worst) -> TestCaseResult {
    let setup = &case.setup;
    // A seed of 1 is the generator's state after reset.
    let (mut model, mut draws) = (model(&configured(case), 1), Lfsr::default());
    let mut reference = Reference::new(setup);
    let mut before = model.decide(&Beat::default());
    for beat in beats(case) {
        let response = model.decide(&beat);
        let [average, old_average] =
            [response, before].map(|response| f64::from(response.average) * BIT);
        let backlog = if case.in_bytes {
            f64::from(beat.bytes) / 1024.0
        } else {
            f64::from(beat.packets)
        };
        let arrives = beat.has(Beat::ARRIVAL);
        let trend = if arrives { backlog - old_average } else { 0.0 };
        if arrives {
            reference.sample(backlog);
            reference.move_thresholds(average, trend);
        } else {
            reference.idle();
        }
        if arrives && setup.name == "ared" {
            let moved = response.detail >> 16 != before.detail >> 16;
            reference.adapt(average, f64::from(beat.time), |distance| {
                (distance.abs() < bound).then_some(moved)
            });
        }
        before = response;

        if setup.name != "droptail" {
            let error = (average - reference.average).abs() * setup.weight;
            prop_assert!(
                error <= AVERAGE_BOUND,
                "average {average}, not {}",
                reference.average
            );
            worst.average_times_weight = worst.average_times_weight.max(error);
        }

        let (curve, probability) = (
            reference.curve(average, backlog, trend),
            response.real_probability(),
        );
        let error = (probability - curve.probability()).abs();
        prop_assert!(
            error <= bound,
            "probability {probability}, not {curve:?}, at an average of {average}"
        );
        worst.probability = worst.probability.max(error);

        if arrives {
            let curve = if let Curve::Chance(_) = curve {
                Curve::Chance(probability)
            } else {
                curve
            };
            let expected =
                match reference.signals(curve, beat.packets, f64::from(draws.draw()) * BIT) {
                    _ if beat.has(Beat::FULL) => Decision::OVERFLOW,
                    false => Decision::PASS,
                    true if curve == Curve::Forced => Decision::FORCED_DROP,
                    true => Decision::EARLY_DROP,
                };
            prop_assert_eq!(response.arrival, expected, "at {} us", beat.time);
            worst.early_drops += u32::from(expected == Decision::EARLY_DROP);
            worst.overflows += u32::from(expected == Decision::OVERFLOW);
        }
    }
    Ok(())
}

/// `bound` limits the error in the probability. `--nocapture` shows the worst errors.
fn check(name: &'static str, bound: f64) {
    let worst = RefCell::new(Worst::default());
    let settings = ProptestConfig {
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    let mut runner =
        TestRunner::new_with_rng(settings, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    runner
        .run(&cases(name), |case| {
            compare(&case, bound, &mut worst.borrow_mut())
        })
        .unwrap();
    let worst = worst.into_inner();
    println!("{name}: {worst:?}");
    assert!(
        worst.overflows > 1000 && (worst.early_drops > 10_000 || name == "droptail"),
        "{worst:?}"
    );
}

#[test]
fn droptail() {
    check("droptail", 0.0);
}

#[test]
fn fixed_ramps() {
    for name in ["red", "gred", "mred"] {
        check(name, 4.0 * BIT);
    }
}

#[test]
fn moving_thresholds() {
    for name in ["dgred", "sdgred", "aqmrd"] {
        check(name, 1.5 * BIT);
    }
}

#[test]
fn tred() {
    // The cubic is three times as steep as the ramp that feeds it.
    check("tred", 10.0 * BIT);
}

#[test]
fn ared() {
    // The rounding of each change to max_p stays in it.
    check("ared", 5e-4);
}
