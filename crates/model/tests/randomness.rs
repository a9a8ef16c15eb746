//! The random source against theory. Co-simulation holds the RTL to this model, bit for bit.

use aqm_model::{Beat, Decide, Decision, Lfsr, Registers, SEED};

use aqm_model::testing;

const PERIOD: u64 = (1 << 32) - 1;
const PERIOD_FACTORS: [u64; 5] = [3, 5, 17, 257, 65_537];

fn seeded(seed: u32) -> Lfsr {
    let (mut lfsr, mut registers) = (Lfsr::default(), Registers::default());
    registers.write(SEED.address, seed.into());
    lfsr.written(&registers, SEED.address);
    lfsr
}

/// The product of two polynomials over GF(2), modulo one of degree 32.
fn times(a: u64, b: u64, modulus: u64) -> u64 {
    (0..32).rev().fold(0, |sum, bit| {
        let doubled = sum << 1 ^ if sum >> 31 & 1 == 1 { modulus } else { 0 };
        doubled ^ if b >> bit & 1 == 1 { a } else { 0 }
    })
}

fn x_to_the(power: u64, modulus: u64) -> u64 {
    (0..64).rev().fold(1, |x, bit| {
        times(
            times(x, x, modulus),
            if power >> bit & 1 == 1 { 2 } else { 1 },
            modulus,
        )
    })
}

fn is_primitive(polynomial: u64) -> bool {
    x_to_the(PERIOD, polynomial) == 1
        && PERIOD_FACTORS
            .iter()
            .all(|factor| x_to_the(PERIOD / factor, polynomial) != 1)
}

/// Berlekamp and Massey: the shortest recurrence that makes `bits`, with bit N set for a lag of N.
fn recurrence(bits: &[bool]) -> u128 {
    let (mut current, mut previous, mut length, mut shift) = (1u128, 1u128, 0, 1);
    for n in 0..bits.len() {
        let wrong = (0..=length).fold(false, |sum, lag| {
            sum ^ (current >> lag & 1 == 1 && bits[n - lag])
        });
        let before = current;
        if wrong {
            current ^= previous << shift;
        }
        shift += 1;
        if wrong && 2 * length <= n {
            (previous, length, shift) = (before, n + 1 - length, 1);
        }
    }
    current
}

#[test]
fn the_draws_follow_a_primitive_polynomial_and_so_have_the_full_period() {
    assert_eq!(PERIOD_FACTORS.iter().product::<u64>(), PERIOD);
    let mut lfsr = seeded(0x9e37_79b9);
    let draws: Vec<u16> = (0..200).map(|_| lfsr.draw()).collect();
    let stream: Vec<bool> = draws
        .iter()
        .flat_map(|draw| (0..16).rev().map(move |bit| draw >> bit & 1 == 1))
        .collect();
    let polynomial = 1 << 32 | 1 << 30 | 1 << 26 | 1 << 25 | 1;
    assert_eq!(recurrence(&stream), u128::from(polynomial));
    assert!(is_primitive(polynomial));
    assert!(
        !is_primitive(polynomial ^ 1 << 30 ^ 1 << 31),
        "a wrong tap must not pass"
    );

    // From draw to draw, each bit has the full period too.
    for bit in 0..16 {
        let column: Vec<bool> = draws.iter().map(|draw| draw >> bit & 1 == 1).collect();
        assert_eq!(recurrence(&column), u128::from(polynomial));
    }
}

/// Pearson's statistic, as standard deviations from its mean.
fn chi_square_score(counts: &[u64], shares: impl Fn(usize) -> f64) -> f64 {
    let total = counts.iter().sum::<u64>() as f64;
    let term = |(index, &count): (usize, &u64)| {
        (count as f64 - total * shares(index)).powi(2) / (total * shares(index))
    };
    let freedom = (counts.len() - 1) as f64;
    (counts.iter().enumerate().map(term).sum::<f64>() - freedom) / (2.0 * freedom).sqrt()
}

#[test]
fn successive_draws_are_uniform_and_independent() {
    for seed in [0, 1, 0xdead_beef] {
        let mut lfsr = seeded(seed);
        let mut pairs = vec![0; 1024];
        for _ in 0..500_000 {
            pairs[usize::from(lfsr.draw() >> 11 << 5 | lfsr.draw() >> 11)] += 1;
        }
        let score = chi_square_score(&pairs, |_| 1.0 / 1024.0);
        assert!(score.abs() < 4.0, "seed {seed}: {score}");
    }
}

/// How often each gap from 1 up occurs between signals. Longer gaps than `longest` count as that.
fn gaps(signals: impl Iterator<Item = bool>, longest: usize) -> Vec<u64> {
    let places: Vec<usize> = signals
        .enumerate()
        .filter_map(|(place, signal)| signal.then_some(place))
        .collect();
    let mut counts = vec![0; longest];
    places
        .windows(2)
        .for_each(|pair| counts[(pair[1] - pair[0]).min(longest) - 1] += 1);
    counts
}

#[test]
fn independent_drops_have_the_rate_p_and_geometric_gaps() {
    const DRAWS: usize = 2_000_000;
    for p in [1.0 / 64.0, 0.125, 0.25_f64] {
        let mut lfsr = seeded(0x1234_5678);
        let longest = (5.0 / p) as usize;
        let counts = gaps(
            (0..DRAWS).map(|_| f64::from(lfsr.draw()) < p * 65_536.0),
            longest,
        );
        let (drops, mean) = (counts.iter().sum::<u64>() as f64, DRAWS as f64 * p);
        assert!(
            (drops - mean).abs() < 4.0 * (mean * (1.0 - p)).sqrt(),
            "p {p}: {drops} drops"
        );
        let share = |index: usize| {
            (1.0 - p).powi(index as i32) * if index + 1 == longest { 1.0 } else { p }
        };
        let score = chi_square_score(&counts, share);
        assert!(score.abs() < 4.0, "p {p}: {score}");
    }
}

/// With the count restarting at 1, gaps are uniform on 1 to 1/p - 1, so the rate is 2p.
#[test]
fn reds_gaps_are_uniform() {
    const ARRIVALS: usize = 1_000_000;
    let params = [
        ("min", "0"),
        ("max", "64"),
        ("max_p", "0.0625"),
        ("weight", "1"),
    ];
    let mut model = testing::model(&testing::config("red", 100, &params).unwrap(), 0x0bad_5eed);
    let signals = (0..ARRIVALS)
        .map(|_| model.decide(&testing::beat(Beat::ARRIVAL, 32)).arrival != Decision::PASS);
    let counts = gaps(signals, 32);
    assert_eq!(counts[31], 0);
    let score = chi_square_score(&counts[..31], |_| 1.0 / 31.0);
    assert!(score.abs() < 4.0, "{score}");
    let rate = counts.iter().sum::<u64>() as f64 / ARRIVALS as f64;
    assert!((rate * 16.0 - 1.0).abs() < 0.01, "{rate}");
}
