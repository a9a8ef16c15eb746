//! PIE's known answers.

use aqm_model::units::SECOND;
use aqm_model::{Beat, Decide, Decision, Ecn, Model, SEED};

use super::bench::{Bench, Params, assert_near, core, update};
use aqm_model::testing::{beat, config};

/// PIE at probability `p`, with no burst allowance. One step from rest is `alpha * 1 s / 2048`.
fn held_at(p: f64, params: Params) -> Model {
    let alpha = (p * 2048.0).to_string();
    let mut pie = core(
        "pie",
        &[
            &[("alpha", alpha.as_str()), ("beta", "0"), ("max_burst", "0")],
            params,
        ]
        .concat(),
    );
    assert_near(update(&mut pie, 1_015_000), p, 1e-9);
    pie
}

fn drops_among(pie: &mut Model, arrivals: usize) -> Vec<usize> {
    (0..arrivals)
        .filter(|_| pie.decide(&beat(Beat::ARRIVAL, 100)).arrival == Decision::EARLY_DROP)
        .collect()
}

#[test]
fn one_update_from_rest() {
    assert_near(update(&mut core("pie", &[]), 30_000), 1.9226e-5, 1e-9);
}

#[test]
fn a_step_is_damped_by_the_probability_and_capped() {
    // 15 ms above the target and no change: a whole step is alpha * 0.015.
    for (p, divisor) in [
        (9e-7, 2048),
        (9e-6, 512),
        (9e-5, 128),
        (9e-4, 32),
        (9e-3, 8),
        (0.09, 2),
        (0.2, 1),
    ] {
        let mut pie = held_at(p, &[("max_step", "1")]);
        let mut gains = config("pie", 100, &[("beta", "0")])
            .unwrap()
            .registers()
            .to_vec();
        gains.retain(|(register, _)| register.name == "alpha");
        pie.decide(&Beat::write(gains[0].0.address, gains[0].1));
        assert_near(
            update(&mut pie, 30_000) - p,
            0.125 * 0.015 / f64::from(divisor),
            1e-8,
        );
    }
    assert_near(update(&mut held_at(0.11, &[]), 1_015_000), 0.13, 1e-5);
}

#[test]
fn an_empty_queue_decays_the_probability_by_two_percent() {
    let mut pie = core(
        "pie",
        &[("alpha", "1024"), ("beta", "0"), ("target", "1us")],
    );
    update(&mut pie, 1_000_000);
    let before = update(&mut pie, 0);
    assert_near(update(&mut pie, 0), 0.98 * (before - 1024e-6), 2e-5);
}

#[test]
fn drops_are_as_frequent_as_the_probability_says_with_any_seed() {
    for seed in [0, 1, 0xdead_beef] {
        let mut pie = held_at(0.1, &[("derandomise", "false")]);
        pie.decide(&Beat::write(SEED.address, seed));
        assert_near(drops_among(&mut pie, 100_000).len() as f64, 10_000.0, 380.0);
    }
    // One 16-bit draw alone would give 305.
    assert_near(
        drops_among(&mut held_at(4e-6, &[("derandomise", "false")]), 20_000_000).len() as f64,
        80.0,
        36.0,
    );
}

#[test]
fn derandomised_gaps_lie_between_both_limits() {
    let drops = drops_among(&mut held_at(0.06, &[]), 2_000_000);
    let gaps = || drops.windows(2).map(|pair| pair[1] - pair[0]);
    // 0.85/0.06 = 14.2 and 8.5/0.06 = 141.7.
    assert_eq!((gaps().min(), gaps().max()), (Some(15), Some(142)));
}

#[test]
fn a_burst_is_protected_for_150_ms() {
    let mut pie = core("pie", &[("beta", "100")]);
    let mut updates_to_first_drop = |calm_updates| {
        (0..calm_updates).for_each(|_| _ = update(&mut pie, 0));
        (1..).find(|&count| {
            update(&mut pie, count * 15_000) > 0.0 && !drops_among(&mut pie, 1000).is_empty()
        })
    };
    assert_eq!(updates_to_first_drop(0), Some(10));
    assert_eq!(updates_to_first_drop(20), Some(10));
}

#[test]
fn an_idle_second_holds_66_updates() {
    let mut bench = Bench::new("pie", 100, &[]);
    bench.wait_until(SECOND);
    assert_eq!(bench.seen.answers, 2 * 66, "a tick and a commit each");
}

#[test]
fn the_short_queue_bypass_counts_bytes() {
    let mut pie = held_at(1.0, &[("mean_packet", "1500")]);
    let arrive = |bytes| {
        pie.decide(&Beat {
            bytes,
            ..beat(Beat::ARRIVAL, 10)
        })
        .arrival
    };
    assert_eq!(
        [640, 3000, 3001].map(arrive),
        [Decision::PASS, Decision::PASS, Decision::EARLY_DROP]
    );
}

#[test]
fn marks_give_way_to_drops_at_ten_percent() {
    let signal = |p| {
        let (mut pie, mut arrival) = (held_at(p, &[("ecn", "true")]), beat(Beat::ARRIVAL, 100));
        arrival.arrival.ecn = Ecn::Ect0;
        (0..1000)
            .map(|_| pie.decide(&arrival).arrival)
            .find(|&decision| decision != Decision::PASS)
            .unwrap()
    };
    assert_eq!(
        [0.099, 0.101].map(signal),
        [Decision::EARLY_MARK, Decision::EARLY_DROP]
    );
}

#[test]
fn settings_that_do_not_fit_together_are_refused() {
    let refusal = |params: Params| config("pie", 100, params).unwrap_err().to_string();
    assert!(
        refusal(&[("min_gap", "2"), ("max_gap", "1")]).starts_with("min_gap: 2 is above max_gap")
    );
    assert!(
        refusal(&[("max_burst", "1s"), ("sample_rate", "100kHz")])
            .contains("give at most 655.35ms")
    );
}
