//! The golden models beside the f64 references, on the same seeded events and random parameters.

use aqm_model::{Beat, Decide, Decision, Ecn, Model, Verdict};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::bench::{assert_near, core, update};
use super::reference::{Codel, Pi, Pie};
use aqm_model::testing::beat;

fn spread(random: &mut Random, low: f64, high: f64) -> f64 {
    random.random_range(low.ln()..high.ln()).exp()
}

fn seconds(micros: impl Into<f64>) -> f64 {
    micros.into() / 1e6
}

/// The reference follows the model's drops, so that one difference does not hide the later ones.
/// Where it would have decided otherwise, the error is the distance from its drop time.
#[test]
fn codel_drops_when_the_reference_does() {
    let (mut worst, mut resumed, mut drops) = ([0f64; 2], 0, 0);
    for seed in 0..40 {
        let random = &mut Random::seed_from_u64(seed);
        let interval = spread(random, 1e3, 4e6) as u32;
        let target = interval / 20;
        let mut model = core(
            "codel",
            &[
                ("target", &format!("{target}us")),
                ("interval", &format!("{interval}us")),
            ],
        );
        let mut reference = Codel::new(seconds(target), seconds(interval), false);
        let mut micros = 0u64;
        for _ in 0..12 {
            let (pace, length) = (interval / 100, spread(random, 20.0, 2e4) as u32);
            let mut step = 0;
            while step <= length {
                let (now, last) = (seconds(micros as f64), step == length);
                let (sojourn, bytes) = if last {
                    [(target - 1, 9000), (target, 1500)][seed as usize % 2]
                } else {
                    (target, 1501)
                };
                let answer = model.decide(&Beat {
                    time: micros as u32,
                    sojourn,
                    bytes,
                    ..beat(Beat::DEPARTURE, 9)
                });
                let dropped = answer.departure == Decision::EARLY_DROP;
                match reference.schedule(now, seconds(sojourn), bytes) {
                    None => assert!(!dropped),
                    Some((since, due)) if dropped != (now >= due) => {
                        let bound = &mut worst[usize::from(reference.count >= 128)];
                        *bound = bound.max((now - due).abs() / (due - since));
                    }
                    Some(_) => {}
                }
                if dropped {
                    resumed +=
                        u32::from(reference.pause(now).is_some() && answer.detail & 0xffff > 1);
                    reference.drop(now);
                    assert_eq!(answer.detail & 0xffff, reference.count, "seed {seed}");
                    drops += 1;
                } else {
                    micros += u64::from(random.random_range(0..=pace));
                }
                step += 1;
            }
            // Clear of the edge at 16 intervals, which the model has up to one gap later.
            micros += u64::from(interval) * [0, 3, 13, 17, 100][random.random_range(0..5)];
        }
    }
    println!(
        "codel: {drops} drops, {resumed} resumed; worst error {:.1e} under a count of 128, {:.1e} from there",
        worst[0], worst[1]
    );
    assert!(drops > 50_000 && resumed > 50);
    assert!(worst[0] < 1e-4 && worst[1] < 8e-3);
}

/// A model and its reference, with the target and gains within a factor of 4 of the defaults.
fn tuned(
    name: &str,
    alpha: f64,
    beta: f64,
    extra: (&str, &str),
    random: &mut Random,
) -> (Model, Pi) {
    let [target, alpha, beta] =
        [15e3, alpha, beta].map(|default| default * spread(random, 0.25, 4.0));
    let text = [
        format!("{}us", target as u32),
        alpha.to_string(),
        beta.to_string(),
    ];
    let model = core(
        name,
        &[
            ("target", &text[0]),
            ("alpha", &text[1]),
            ("beta", &text[2]),
            extra,
        ],
    );
    (
        model,
        Pi {
            target: seconds(target as u32),
            alpha,
            beta,
            ..Pi::default()
        },
    )
}

/// 2000 delays that wander about a level: zero, or from a quarter of the target to 10 times it.
fn delays(target: f64, random: &mut Random) -> Vec<u32> {
    let mut delays = Vec::new();
    for _ in 0..20 {
        let level = if random.random_ratio(1, 4) {
            0.0
        } else {
            target * 1e6 * spread(random, 0.25, 10.0)
        };
        delays.extend((0..100).map(|_| (level * random.random_range(0.8..1.2)) as u32));
    }
    delays
}

/// PIE's damping jumps fourfold at each threshold, so the least error could send two free runs
/// apart. Each update therefore starts from the model's probability.
#[test]
fn pie_follows_the_reference() {
    let (mut worst, mut expected, mut drops) = ([0f64; 2], 0.0, 0.0);
    for seed in 0..100 {
        let random = &mut Random::seed_from_u64(seed);
        let (mut model, pi) = tuned("pie", 0.125, 1.25, ("derandomise", "false"), random);
        let mut reference = Pie { pi, burst: 10 };
        for delay in delays(reference.pi.target, random) {
            let bound = &mut worst[usize::from(reference.pi.p >= 0.01)];
            let p = update(&mut model, delay);
            reference.update(seconds(delay));
            *bound = bound.max((p - reference.pi.p).abs());
            reference.pi.p = p;
            assert_eq!(model.decide(&Beat::default()).average, delay);
            for packets in 1..=6 {
                let chance = reference.chance(u32::from(packets) * 1000);
                let dropped =
                    model.decide(&beat(Beat::ARRIVAL, packets)).arrival == Decision::EARLY_DROP;
                assert!(
                    if dropped { chance > 0.0 } else { chance < 1.0 },
                    "seed {seed}"
                );
                (expected, drops) = (expected + chance, drops + f64::from(u8::from(dropped)));
            }
        }
    }
    println!(
        "pie: worst error of an update {:.1e} under 0.01, {:.1e} from there; {drops} drops for {expected:.0}",
        worst[0], worst[1]
    );
    assert!(worst[0] < 3e-7 && worst[1] < 2.1e-5);
    assert_near(drops, expected, 4.0 * f64::sqrt(expected));
}

#[test]
fn dualpi2_follows_the_reference() {
    let (mut worst_base, mut worst_count) = (0f64, 0f64);
    for seed in 0..40 {
        let random = &mut Random::seed_from_u64(seed);
        let (mut model, mut reference) = tuned("dualpi2", 0.16, 3.2, ("step_packets", "0"), random);
        // For each queue: the signals that its sum gave, less the reference's chances.
        let mut surplus = [0f64; 2];
        for delay in delays(reference.target, random) {
            reference.update_pi2(seconds(delay));
            worst_base = worst_base.max((update(&mut model, delay) - reference.p).abs());
            for _ in 0..10 {
                let mut departure = Beat {
                    sojourn: random.random_range(0..1500),
                    ..beat(Beat::DEPARTURE, 10)
                };
                let ecn = Ecn::from_bits(random.random());
                let l4s = matches!(ecn, Ecn::Ect1 | Ecn::Ce);
                (departure.departure.ecn, departure.departure.queue) = (ecn, l4s.into());
                let (mark, drop) =
                    reference.chances(l4s, ecn.capable(), seconds(departure.sojourn));
                let verdict = model.decide(&departure).departure.verdict();
                let chance = [1.0 - mark - drop, mark, drop][verdict as usize];
                assert!(
                    chance > 0.0 || (reference.p - 0.5).abs() < 1e-4,
                    "seed {seed}: {verdict:?}"
                );
                let (counted, chance) = if drop > 0.0 {
                    (Verdict::Drop, drop)
                } else {
                    (Verdict::Mark, mark)
                };
                surplus[usize::from(l4s)] += f64::from(u8::from(verdict == counted)) - chance;
                worst_count = worst_count.max(surplus[usize::from(l4s)].abs());
            }
        }
    }
    println!(
        "dualpi2: worst error {worst_base:.1e} in the base probability, {worst_count:.2} in a queue's signals"
    );
    assert!(worst_base < 2e-5 && worst_count < 2.0);
}
