//! DualPI2's known answers.

use aqm_model::{Beat, Decide, Ecn, Model, Verdict};

use super::bench::{Bench, Params, assert_near, core, update};
use aqm_model::testing::{beat, config};

fn held_at(base: f64, params: Params) -> Model {
    let alpha = base.to_string();
    let mut core = core(
        "dualpi2",
        &[&[("alpha", alpha.as_str()), ("beta", "0")], params].concat(),
    );
    assert_near(update(&mut core, 1_015_000), base, 1e-6);
    core
}

/// The shares of 100,000 departures that are marked and dropped, with `behind` of their kind
/// waiting.
fn shares(core: &mut Model, ecn: Ecn, sojourn: u32, behind: u16) -> (f64, f64) {
    let (mut arrival, mut departure) = (
        beat(Beat::ARRIVAL, behind),
        Beat {
            sojourn,
            ..beat(Beat::DEPARTURE, behind)
        },
    );
    (arrival.arrival.ecn, departure.departure.ecn) = (ecn, ecn);
    (0..behind).for_each(|_| _ = core.decide(&arrival));
    let mut counts = [0.0; 3];
    for _ in 0..100_000 {
        departure.departure.queue = core.decide(&arrival).queue;
        counts[core.decide(&departure).departure.verdict() as usize] += 1.0;
    }
    (
        counts[Verdict::Mark as usize] / 1e5,
        counts[Verdict::Drop as usize] / 1e5,
    )
}

#[track_caller]
fn assert_shares((marked, dropped): (f64, f64), expected: (f64, f64)) {
    assert_near(marked, expected.0, 3e-4);
    assert_near(dropped, expected.1, 3e-4);
}

#[test]
fn one_update_from_rest() {
    let mut core = core("dualpi2", &[]);
    assert_near(update(&mut core, 30_000), 0.0984, 1e-6);
    assert_shares(shares(&mut core, Ecn::NotEct, 0, 10), (0.0, 0.0097));
    assert_shares(shares(&mut core, Ecn::Ect1, 0, 10), (0.1968, 0.0));
}

#[test]
fn classic_packets_get_the_square_and_l4s_packets_twice_the_base() {
    for (ecn, expected) in [
        (Ecn::NotEct, (0.0, 0.01)),
        (Ecn::Ect0, (0.01, 0.0)),
        (Ecn::Ect1, (0.2, 0.0)),
        (Ecn::Ce, (0.2, 0.0)),
    ] {
        assert_shares(shares(&mut held_at(0.1, &[]), ecn, 0, 10), expected);
    }
}

#[test]
fn overload_drops_from_both_queues_alike() {
    assert_shares(
        shares(&mut held_at(0.49, &[]), Ecn::Ect0, 0, 10),
        (0.2401, 0.0),
    );
    assert_shares(
        shares(&mut held_at(0.49, &[]), Ecn::Ect1, 0, 10),
        (0.98, 0.0),
    );
    assert_shares(
        shares(&mut held_at(0.51, &[]), Ecn::Ect0, 0, 10),
        (0.0, 0.2601),
    );
    assert_shares(
        shares(&mut held_at(0.51, &[]), Ecn::Ect1, 0, 10),
        (0.7399, 0.2601),
    );
}

#[test]
fn the_controller_signals_nothing_under_two_mtus() {
    for ecn in [Ecn::NotEct, Ecn::Ect1] {
        assert_eq!(shares(&mut held_at(0.9, &[]), ecn, 0, 2), (0.0, 0.0));
        assert_near(shares(&mut held_at(0.9, &[]), ecn, 0, 3).1, 0.81, 3e-4);
    }
}

#[test]
fn l4s_delay_is_marked_on_a_ramp_or_a_step() {
    let marked = |params, sojourn, behind| {
        shares(&mut core("dualpi2", params), Ecn::Ect1, sojourn, behind).0
    };
    for (sojourn, expected) in [
        (800, 0.0),
        (900, 0.25),
        (1000, 0.5),
        (1201, 1.0),
        (u32::MAX, 1.0),
    ] {
        assert_near(marked(&[], sojourn, 1), expected, 2e-4);
    }
    assert_eq!(marked(&[], 5000, 0), 0.0);
    assert_eq!(
        [1000, 1001].map(|sojourn| marked(&[("ramp", "0"), ("step_packets", "0")], sojourn, 0)),
        [0.0, 1.0]
    );
    let refusal = config("dualpi2", 100, &[("ramp", "3ms")])
        .unwrap_err()
        .to_string();
    assert!(
        refusal.starts_with("ramp: 3ms would start below 0"),
        "{refusal}"
    );
}

#[test]
fn the_classic_queue_gets_a_tenth_of_the_bytes_and_all_that_l4s_leaves() {
    let mut bench = Bench::new("dualpi2", 65_535, &[]);
    bench.arrive(0, 10_000, 1500, Ecn::NotEct);
    bench.arrive(0, 50_000, 300, Ecn::Ect1);
    let sent: Vec<_> = std::iter::from_fn(|| bench.depart(0))
        .map(|queued| queued.packet)
        .collect();
    assert_eq!((sent.len(), sent[0].queue), (60_000, 1));
    let bytes = |queue| {
        sent[..40_000]
            .iter()
            .filter(|packet| packet.queue == queue)
            .map(|packet| packet.length)
            .sum()
    };
    let (classic, l4s): (u32, u32) = (bytes(0), bytes(1));
    assert_near(f64::from(classic) / f64::from(classic + l4s), 0.1, 1e-3);
}
