//! What the bindings take from outside: any bits, and any words.

use aqm_model::binding::{self, Request};
use aqm_model::{Beat, Decide};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Tests trap on overflow, so this finds arithmetic that only sensible beats keep in range.
#[test]
fn no_bits_make_a_model_panic() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for algorithm in aqm_model::algorithms() {
        let request = Request {
            name: algorithm.name,
            values: &[],
        };
        let mut model = request.prepare().unwrap().model;
        for _ in 0..100_000 {
            let mut beat = binding::beat_from_words(std::array::from_fn(|_| {
                [0, u32::MAX, random.random(), random.random()][random.random_range(0..4)]
            }));
            beat.flags = random.random();
            if random.random_bool(0.05) {
                beat = Beat::write(beat.address % 32, beat.value());
            } else if random.random_bool(0.9999) {
                beat.flags &= !(Beat::WRITE | Beat::RESET);
            }
            model.decide(&beat);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_beat_reads_back_from_its_bytes(bytes: [u8; 32]) {
        let beat = binding::beat_from_bytes(&bytes);
        prop_assert_eq!(binding::beat_from_bytes(&binding::beat_to_bytes(&beat)), beat);
        prop_assert_eq!(&binding::beat_to_bytes(&beat)[8..18], &bytes[8..18]);
    }

    #[test]
    fn a_refusal_names_its_key(key in "rate|buffer|size|seed|max_p", value in "[-0-9e.]{0,6}\\PC{0,3}") {
        let values = [(key.clone(), value)];
        if let Err(error) = (Request { name: "red", values: &values }).prepare() {
            prop_assert!(error.to_string().starts_with(&key), "{}", error);
        }
    }
}
