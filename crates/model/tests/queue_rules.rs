//! BLUE, NEWQUE and SFQ against references in plain arithmetic, and in a real queue.

use std::collections::VecDeque;

use aqm_model::testing::{beat, config, model};
use aqm_model::{Beat, Decide, Decision};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// BLUE's rule, which NEWQUE shares. Times are microseconds.
struct Steps {
    up: f64,
    down: f64,
    hold: u64,
    last: Option<u64>,
    probability: f64,
}

impl Steps {
    fn new(up: f64, down: f64, hold: u64) -> Self {
        Self {
            up,
            down,
            hold,
            last: None,
            probability: 0.0,
        }
    }

    fn step(&mut self, now: u64, up: bool) {
        if self.last.is_none_or(|last| now - last > self.hold) {
            self.last = Some(now);
            self.probability =
                (self.probability + if up { self.up } else { -self.down }).clamp(0.0, 1.0);
        }
    }
}

/// Shortly before the core's clock wraps.
const START: u64 = (1 << 32) - 5_000_000;

proptest! {
    #![proptest_config(ProptestConfig { cases: 32, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn blue_follows_its_reference(up in 1e-4..0.2f64, down in 1e-4..0.2f64, hold in 0..200_000u64, seed: u64) {
        let params = [("up", up.to_string()), ("down", down.to_string()), ("hold", format!("{hold}us"))];
        let mut blue = model(&config("blue", 100, &params.each_ref().map(|(name, value)| (*name, value.as_str()))).unwrap(), 1);
        let mut reference = Steps::new(up, down, hold);
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut now = START;
        for _ in 0..2000 {
            now += random.random_range(1..50_000);
            let flags = [Beat::IDLE, Beat::ARRIVAL, Beat::ARRIVAL | Beat::FULL][random.random_range(0..3)];
            if flags != Beat::ARRIVAL {
                reference.step(now, flags != Beat::IDLE);
            }
            let probability = blue.decide(&Beat { time: now as u32, ..beat(flags, 50) }).real_probability();
            prop_assert!((probability - reference.probability).abs() < 3e-5);
        }
    }

    /// The reference has the paper's estimator, r = x*r + (1 - x)*length/T with x = exp(-T/k).
    #[test]
    fn newque_follows_its_reference(overload in 1.2..2.0f64, lull in 0.3..0.8f64, seed: u64) {
        let config = config("newque", 300, &[]).unwrap();
        let (tick, mut newque) = (config.tick.unwrap() as f64 / 1e6, model(&config, 1));
        let mut reference = Steps::new(0.02, 0.0001, 100_000);
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let (mut now, mut next_tick, mut rate, mut near_steps) = (START, START as f64, 0.0, 0.0);
        for arrival in 0..12_000 {
            let load = if arrival / 2000 % 2 == 0 { overload } else { lull };
            let gap = (800.0 / load * random.random_range(0.5..1.5)) as u64;
            now += gap;
            while next_tick <= now as f64 {
                newque.decide(&beat(Beat::TICK, 10));
                next_tick += tick;
            }
            let kept = (-(gap as f64) / 1e5).exp();
            rate = kept * rate + (1.0 - kept) * 1000.0 / (gap as f64 / 1e6);
            reference.step(now, rate >= 1.25e6);

            let response = newque.decide(&Beat { time: now as u32, ..beat(Beat::ARRIVAL, 10) });
            let estimate = f64::from(response.average) * 16.0 / 0.1;
            prop_assert!((estimate - rate).abs() < 0.011 * 1.25e6, "{estimate} {rate}");
            // A step can go the other way only while the rate is within that error of the capacity.
            near_steps += f64::from(reference.last == Some(now) && (rate - 1.25e6).abs() < 0.011 * 1.25e6);
            prop_assert!((response.real_probability() - reference.probability).abs() < 1e-5 + 0.0201 * near_steps);
        }
        prop_assert!(reference.probability > 0.3);
    }

    #[test]
    fn sfq_equals_its_reference(limit in 2..200usize, bucket_bits in 0..5u32, flows in 1..40u16, seed: u64) {
        let buckets = 1usize << bucket_bits;
        let mut sfq = model(&config("sfq", limit as u32, &[("buckets", &buckets.to_string())]).unwrap(), 1);
        let mut queues = vec![VecDeque::new(); buckets];
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let (mut turn, mut offered) = (0, 0);
        for _ in 0..3000 {
            let total: usize = queues.iter().map(VecDeque::len).sum();
            let mut event;
            if total > 0 && random.random_bool(0.4) {
                turn = (1..=buckets).map(|ahead| (turn + ahead) % buckets).find(|bucket| !queues[*bucket].is_empty()).unwrap();
                prop_assert_eq!(usize::from(offered), turn);
                queues[turn].pop_front();
                event = beat(Beat::DEPARTURE, total as u16 - 1);
                event.departure.queue = offered;
                offered = sfq.decide(&event).next_queue;
                continue;
            }
            event = beat(Beat::ARRIVAL, total as u16);
            event.arrival.hash = random.random_range(0..flows);
            let bucket = usize::from(event.arrival.hash) % buckets;
            let (held, free) = (queues[bucket].len() as f64, (limit - total) as f64);
            let refused = held >= (free / 2.0).floor() || (free < buckets as f64 && held > limit as f64 / buckets as f64);
            if !refused {
                queues[bucket].push_back(());
            }
            let response = sfq.decide(&event);
            prop_assert_eq!((response.arrival, usize::from(response.queue)), (if refused { Decision::FORCED_DROP } else { Decision::PASS }, bucket));
            offered = response.next_queue;
        }
    }
}
