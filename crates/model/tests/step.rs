//! `step` against its rule in f64, and in a real queue.

use aqm_model::queue::Queue;
use aqm_model::testing::{assert_near, beat, config, config_on, model, wire};
use aqm_model::{Beat, Buffer, Decide, Decision, Ecn, Model, Packet};
use proptest::prelude::*;

/// DCQCN's probability. With equal thresholds it is DCTCP's step.
fn reference(level: f64, min: f64, max: f64, max_p: f64) -> f64 {
    if level <= min {
        0.0
    } else if level <= max {
        max_p * (level - min) / (max - min)
    } else {
        1.0
    }
}

fn core(params: &[(&str, &str)]) -> Model {
    model(&config("step", 1000, params).unwrap(), 7)
}

fn arrival(packets: u16, ecn: Ecn) -> Beat {
    let mut beat = beat(Beat::ARRIVAL, packets);
    beat.arrival.ecn = ecn;
    beat
}

#[test]
fn a_step_marks_from_one_packet_past_its_threshold() {
    let mut core = core(&[("min", "65")]);
    for (packets, expected) in [
        (65, Decision::PASS),
        (66, Decision::FORCED_MARK),
        (999, Decision::FORCED_MARK),
        (0, Decision::PASS),
    ] {
        assert_eq!(core.decide(&arrival(packets, Ecn::Ect0)).arrival, expected);
    }
}

#[test]
fn a_packet_that_cannot_be_marked_is_dropped_unless_it_is_let_through() {
    for (params, ecn, expected) in [
        (&[][..], Ecn::NotEct, Decision::FORCED_DROP),
        (&[("non_ect", "pass")], Ecn::NotEct, Decision::PASS),
        (&[("non_ect", "pass")], Ecn::Ect1, Decision::FORCED_MARK),
        (&[("ecn", "false")], Ecn::Ect1, Decision::FORCED_DROP),
    ] {
        assert_eq!(core(params).decide(&arrival(900, ecn)).arrival, expected);
    }
}

#[test]
fn a_ramp_marks_at_its_probability() {
    let mut core = core(&[("min", "5kB"), ("max", "200kB"), ("max_p", "0.1")]);
    let mut is_marked = || core.decide(&arrival(122, Ecn::Ect0)).arrival == Decision::EARLY_MARK;
    let marks = (0..200_000).filter(|_| is_marked()).count();
    assert_near(marks as f64 / 200_000.0, 0.06, 0.002);
}

#[test]
fn a_queue_tells_delays_apart_within_a_microsecond() {
    let link = wire(100_000.0, Buffer::Packets(10));
    let config = config_on("step", link, &[("min_delay", "325ns")]);
    for (nanos, marked) in [(320, false), (330, true)] {
        let mut core = Model::new(config.settings.algorithm);
        let mut queue = Queue::new(&config, 1, &mut core);
        let packet = Packet {
            ecn: Ecn::Ect1,
            ..Packet::default()
        };
        queue.arrive(900_000, packet, (), &mut core, &mut ());
        let left = queue.depart(900_000 + nanos * 1000, &mut core, &mut ());
        assert_eq!(left.unwrap().marked, marked, "{nanos} ns");
    }
}

#[test]
fn thresholds_of_both_kinds_are_refused() {
    let error = config("step", 100, &[("max", "20"), ("min_delay", "8us")]).unwrap_err();
    assert!(error.to_string().starts_with("max: "), "{error}");
}

#[test]
fn red_set_up_as_a_step_points_to_it() {
    let warns = |params| {
        let config = config("red", 100, params).unwrap();
        config.warnings().iter().any(|text| text.contains("`step`"))
    };
    assert!(warns(&[("weight", "1"), ("ecn", "true")]));
    assert!(warns(&[("min", "20"), ("max", "20"), ("ecn", "true")]));
    assert!(!warns(&[("ecn", "true")]) && !warns(&[("weight", "1")]));
}

proptest! {
    #[test]
    fn the_probability_is_within_four_steps_of_the_rule(
        min in 0u32..1 << 24,
        span in prop_oneof![0u32..4, 0u32..1 << 24],
        place in -0.2..1.2f64,
        max_p in 1e-4..1.0f64,
        by_delay: bool,
    ) {
        // Levels are bytes, or 1/256 microseconds.
        let level = (f64::from(min) + place * f64::from(span + 2)).round().max(0.0) as u32;
        let show = |level: u32| match by_delay {
            true => format!("{}us", f64::from(level) / 256.0),
            false => format!("{level}B"),
        };
        prop_assume!(min + span > 0);
        let [lower, upper] = if by_delay { ["min_delay", "max_delay"] } else { ["min", "max"] };
        let params = [(lower, show(min)), (upper, show(min + span)), ("max_p", max_p.to_string())];
        let mut core = core(&params.each_ref().map(|(name, value)| (*name, value.as_str())));
        let mut beat = Beat {
            bytes: level,
            sojourn: level >> 8,
            ..beat(Beat::ARRIVAL | Beat::DEPARTURE, 0)
        };
        beat.set_sojourn_fraction(level as u8);
        let expected = reference(level.into(), min.into(), (min + span).into(), max_p);
        assert_near(core.decide(&beat).real_probability(), expected, 4.0 / 65_536.0);
    }
}
