use std::collections::HashSet;

use crate::aqm::{Ecn, MAX_LENGTH, Packet};
use crate::traffic::source::Emission;
use crate::traffic::{Generator, OpenLoop, Pattern, Sizes, flow_hash};
use crate::units::{MAX_TIME, MILLISECOND, SECOND, to_seconds};
use proptest::prelude::*;

use super::files::assert_refused;
use super::fuzz::seeded;

fn generator(pattern: Pattern, rate: f64, sizes: Sizes) -> OpenLoop {
    OpenLoop::Generator(Generator {
        pattern,
        rate,
        sizes,
        ecn: Ecn::Ect0,
        hash: 7,
    })
}

fn packets(traffic: &OpenLoop, seed: u64) -> impl Iterator<Item = Emission> + use<> {
    let mut source = traffic.open(seed).unwrap();
    std::iter::from_fn(move || source.emit().unwrap())
}

/// The gaps between the first packets, in seconds, and their bits per second.
fn measure(traffic: &OpenLoop, count: usize) -> (Vec<f64>, f64) {
    let sent: Vec<_> = packets(traffic, 1).take(count + 1).collect();
    let bits: f64 = sent[..count]
        .iter()
        .map(|sent| 8.0 * f64::from(sent.packet.length))
        .sum();
    (
        sent.windows(2)
            .map(|pair| to_seconds(pair[1].time - pair[0].time))
            .collect(),
        bits / to_seconds(sent[count].time),
    )
}

fn share_above(values: &[f64], limit: f64) -> f64 {
    values.iter().filter(|value| **value > limit).count() as f64 / values.len() as f64
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!(
        (value / expected - 1.0).abs() < tolerance,
        "{value} is not near {expected}"
    );
}

fn on_off(on: u64, off: u64, shape: f64) -> Pattern {
    Pattern::OnOff {
        on: on * MILLISECOND,
        off: off * MILLISECOND,
        shape,
    }
}

#[test]
fn cbr_is_exact_to_the_picosecond() {
    for rate in [7_000u64, 3_000_000, 399_999_999_999] {
        let mut bits = 0;
        for sent in packets(&generator(Pattern::Cbr, rate as f64, Sizes::imix()), 1).take(300_000) {
            assert_eq!(
                u128::from(sent.time),
                bits * u128::from(SECOND) / u128::from(rate)
            );
            bits += 8 * u128::from(sent.packet.length);
        }
    }
    let first = packets(&generator(Pattern::Cbr, 1e6, Sizes::fixed(500).unwrap()), 1)
        .next()
        .unwrap();
    assert_eq!(
        first.packet,
        Packet {
            length: 500,
            hash: 7,
            ecn: Ecn::Ect0,
            queue: 0
        }
    );
}

#[test]
fn poisson_gaps_are_exponential() {
    let (gaps, rate) = measure(
        &generator(Pattern::Poisson, 8e6, Sizes::fixed(1000).unwrap()),
        200_000,
    );
    assert_near(rate, 8e6, 0.01);
    for means in [0.5f64, 1.0, 3.0] {
        assert_near(share_above(&gaps, means * 1e-3), (-means).exp(), 0.03);
    }
}

#[test]
fn on_off_has_its_mean_rate_even_with_bursts_of_a_packet_or_less() {
    for rate in [2e5, 2e6, 2e7] {
        assert_near(
            measure(&generator(on_off(5, 15, 3.0), rate, Sizes::imix()), 300_000).1,
            rate / 4.0,
            0.02,
        );
    }
}

#[test]
fn pauses_have_a_pareto_tail() {
    // Packets take 1 ms. No burst is under 2 ms, and no pause under 1 s.
    let (gaps, _) = measure(
        &generator(on_off(6, 3000, 1.5), 8e6, Sizes::fixed(1000).unwrap()),
        300_000,
    );
    let pauses: Vec<f64> = gaps.into_iter().filter(|gap| *gap > 0.0011).collect();
    assert_eq!(share_above(&pauses, 1.0), 1.0);
    assert_near(share_above(&pauses, 4.0), 1.0 / 8.0, 0.05);
    assert_near(share_above(&pauses, 25.0), 1.0 / 125.0, 0.2);
}

#[test]
fn a_mix_keeps_its_shares() {
    let traffic = generator(Pattern::Cbr, 1e9, Sizes::imix());
    let lengths: Vec<f64> = packets(&traffic, 1)
        .take(200_000)
        .map(|sent| sent.packet.length.into())
        .collect();
    assert_near(share_above(&lengths, 64.0), 5.0 / 12.0, 0.01);
    assert_near(share_above(&lengths, 594.0), 1.0 / 12.0, 0.03);
    assert_eq!(
        (
            traffic.typical_length(),
            lengths.iter().copied().fold(0.0, f64::max)
        ),
        (362, 1518.0)
    );
    assert_eq!(Sizes::mix(&[(9000, 0.0), (64, 0.3)]), Sizes::fixed(64));
}

#[test]
fn a_seed_fixes_the_packets() {
    for pattern in [Pattern::Cbr, Pattern::Poisson, on_off(5, 5, 1.5)] {
        let run = |seed| {
            packets(&generator(pattern, 1e7, Sizes::imix()), seed)
                .take(100)
                .collect::<Vec<_>>()
        };
        assert_eq!(run(0), run(0));
        assert_ne!(run(0), run(1));
    }
}

#[test]
fn numbered_flows_never_share_a_hash() {
    assert_eq!(
        (0..1 << 16).map(flow_hash).collect::<HashSet<_>>().len(),
        1 << 16
    );
}

#[test]
fn settings_out_of_range_are_refused_by_name() {
    for rate in [0.0, -1.0, 1e14, f64::NAN] {
        assert_refused(
            generator(Pattern::Cbr, rate, Sizes::imix()).check(),
            "rate: ",
        );
    }
    assert_refused(
        generator(on_off(5, 5, 1.0), 1e6, Sizes::imix()).check(),
        "shape: 1 is outside",
    );
    assert_refused(
        generator(on_off(0, 5, 1.5), 1e6, Sizes::imix()).check(),
        "on: 0s is outside",
    );
    assert_refused(Sizes::fixed(0), "outside 1 to");
    assert_refused(Sizes::fixed(MAX_LENGTH + 1), "outside 1 to");
    assert_refused(Sizes::mix(&[(64, -1.0)]), "weight");
    assert_refused(Sizes::mix(&[]), "at least one");
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn time_rises_and_stays_in_range_at_any_setting(
        decades in 0.0..13.0, length in 1..=MAX_LENGTH, on in 0..63, off in 0..63, shape in 1.01..3.0, seed: u64,
    ) {
        for pattern in [Pattern::Cbr, Pattern::Poisson, Pattern::OnOff { on: 1u64 << on, off: 1u64 << off, shape }] {
            let traffic = generator(pattern, 10f64.powf(decades), Sizes::fixed(length).unwrap());
            if traffic.check().is_ok() {
                prop_assert!(packets(&traffic, seed).take(200).map(|sent| sent.time).chain([MAX_TIME]).is_sorted());
            }
        }
    }
}
