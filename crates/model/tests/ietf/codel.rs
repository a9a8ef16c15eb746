//! CoDel's known answers, at a target of 5 ms and an interval of 100 ms.

use aqm_model::units::{MICROSECOND, MILLISECOND, Picos, SECOND};
use aqm_model::{Beat, Decide, Decision, Ecn, Model};

use super::bench::{Bench, Params, assert_near, core};
use aqm_model::testing::beat;

/// The total of drops after each dequeue, of 20 packets that came at `start`.
fn totals(start: Picos, dequeues_us: &[u64]) -> Vec<usize> {
    let mut bench = Bench::new("codel", 100, &[]);
    bench.arrive(start, 20, 1000, Ecn::NotEct);
    let dequeue = |micros: &u64| {
        bench
            .depart(start + micros * MICROSECOND)
            .map(|_| bench.seen.drops.len())
            .unwrap()
    };
    dequeues_us.iter().map(dequeue).collect()
}

/// Whether a departure with a high delay is dropped.
fn drops_at(core: &mut Model, time: u32) -> bool {
    core.decide(&Beat {
        time,
        sojourn: 50_000,
        ..beat(Beat::DEPARTURE, 100)
    })
    .departure
        == Decision::EARLY_DROP
}

/// The microseconds of the first drops, with a departure in each microsecond from `start`.
fn drop_times(params: Params, start: u32, drops: usize) -> Vec<f64> {
    let mut core = core("codel", params);
    (start..)
        .filter(|&time| drops_at(&mut core, time))
        .take(drops)
        .map(f64::from)
        .collect()
}

#[test]
fn four_dequeues_drop_three_packets_wherever_the_time_wraps() {
    // Linux drops 4, for its second gap is 50 ms.
    let wrap = (1 << 32) * MICROSECOND;
    for start in [
        0,
        wrap - 50 * MILLISECOND,
        wrap - 250 * MILLISECOND,
        wrap - 400 * MILLISECOND,
        3 * wrap,
    ] {
        assert_eq!(
            totals(start, &[10_000, 210_000, 210_000, 420_000]),
            [0, 1, 1, 3]
        );
    }
}

#[test]
fn the_first_gap_is_a_whole_interval() {
    assert_eq!(
        totals(0, &[10_000, 210_000, 210_000, 309_998, 310_000]),
        [0, 1, 1, 1, 2]
    );
}

#[test]
fn the_first_drop_comes_at_the_very_instant_that_the_interval_ends() {
    assert_eq!(totals(0, &[10_000, 109_998, 110_000]), [0, 0, 1]);
}

#[test]
fn gaps_are_the_interval_over_the_root_of_the_count() {
    let times = drop_times(&[], 0, 9);
    for (pair, millis) in times
        .windows(2)
        .zip([100.0, 70.71, 57.74, 50.0, 44.72, 40.82, 37.80, 35.36])
    {
        assert_near((pair[1] - pair[0]) / 1e3, millis, 0.01);
    }
}

#[test]
fn only_the_interval_is_divided_by_the_root() {
    let times = drop_times(&[("first_count", "4")], 9_900_000, 2);
    assert_near(times[0], 10e6, 1.0);
    assert_near(times[1], 10.05e6, 1.0);
}

#[test]
fn the_count_stops_at_its_top() {
    let times = drop_times(&[("first_count", "65500")], 0, 300);
    times
        .windows(2)
        .for_each(|pair| assert_near(pair[1] - pair[0], 1e5 / 256.0, 1.0));
    let times = drop_times(&[], 0, 256);
    assert_near(times[255] - times[254], 6262.0, 15.0);
}

#[test]
fn a_recent_count_is_resumed_and_an_old_one_forgotten() {
    // The gap after the first drop of a second overload, which begins `idle` after the first has
    // ended.
    let gap_after = |idle: Picos| {
        let mut bench = Bench::new("codel", 2000, &[]);
        let mut overload = |start: Picos| {
            let earlier = bench.seen.drops.len();
            bench.arrive(start, 610, 1000, Ecn::NotEct);
            let end = (0..)
                .map(|millis| start + millis * MILLISECOND)
                .find(|&now| bench.depart(now).is_none());
            (end.unwrap(), bench.seen.drops[earlier..].to_vec())
        };
        let (end, drops) = overload(0);
        assert_eq!(drops.len(), 10);
        let (_, drops) = overload(end + idle);
        (drops[1].0 - drops[0].0) / MILLISECOND
    };
    assert_eq!([SECOND, 2 * SECOND].map(gap_after), [34, 100]);
    // To a 32-bit clock these look like an idle of one second.
    let wrap = (1 << 32) * MICROSECOND;
    assert_eq!(
        [wrap + SECOND, 100 * wrap + SECOND].map(gap_after),
        [100, 100]
    );
}

#[test]
fn nothing_is_dropped_with_one_mtu_or_less_behind() {
    let drops = |bytes| {
        let mut core = core("codel", &[]);
        let departure = |step: u32| Beat {
            time: step * 100_000,
            sojourn: 50_000,
            bytes,
            ..beat(Beat::DEPARTURE, 2)
        };
        (0..10)
            .filter(|&step| core.decide(&departure(step)).departure != Decision::PASS)
            .count()
    };
    assert_eq!([1500, 1501].map(drops), [0, 9]);
}

#[test]
fn the_ce_threshold_and_the_law_mark_a_packet_once() {
    let mut bench = Bench::new("codel", 100, &[("ecn", "true"), ("ce_threshold", "2ms")]);
    bench.arrive(0, 20, 1000, Ecn::Ect0);
    let delivered = (1..=30)
        .filter_map(|step| bench.depart(step * 110 * MILLISECOND))
        .count();
    assert_eq!(
        (delivered, bench.seen.marks, bench.seen.drops.len()),
        (20, 20, 0)
    );
}

#[test]
fn marking_goes_on_however_far_its_schedule_falls_behind() {
    let mut bench = Bench::new("codel", 2000, &[("ecn", "true")]);
    bench.arrive(0, 2000, 1000, Ecn::Ect0);
    (1..=1000).for_each(|step| _ = bench.depart(step * SECOND));
    assert_eq!(bench.seen.marks, 999);
}
