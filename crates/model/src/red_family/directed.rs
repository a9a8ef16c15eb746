//! Stress in which every arrival lies on the edge between a pass and a signal, at full rate.
//!
//! The general search sets a draw by a register write, and that drains the pipeline. It therefore
//! never tests the counts just after a signal, which the RTL decides by look-ahead, and it has no
//! time for large counts. Here the weight is 1, so the backlog sets the probability, and the draws
//! run free.

use super::curve::{Curve, Red};
use crate::error::Result;
use crate::{
    Algorithm, Aqm, Beat, Bins, Buffer, Decision, Link, MAX_BYTES, Registers, Settings, bisect,
};

/// With a band of 64 KiB, a byte of backlog is one bit of probability. Below 3 * min, SDGRED's max
/// stays put.
const BAND: [(&str, &str); 4] = [
    ("min", "64KiB"),
    ("max", "128KiB"),
    ("max_p", "1"),
    ("weight", "1"),
];
const LEAST_BYTES: u32 = 64 << 10;
const MOST_BYTES: u32 = LEAST_BYTES + (1 << 18);

fn set_up(algorithm: &'static Algorithm, waits: bool) -> Result<Vec<Beat>> {
    let mut settings = Settings::new(
        algorithm,
        Link {
            rate: 1e9,
            buffer: Buffer::Bytes(MAX_BYTES),
            mean_packet: 1000,
        },
    );
    BAND.iter()
        .chain(waits.then_some(&("wait", "true")))
        .try_for_each(|(name, value)| settings.set(name, value))?;
    Ok([Beat::reset()]
        .into_iter()
        .chain(settings.configure()?.writes(0x2545_f491))
        .collect())
}

fn arrival(bytes: u32) -> Beat {
    Beat {
        flags: Beat::ARRIVAL,
        packets: 2,
        bytes,
        ..Beat::default()
    }
}

/// Adds, for each of `gaps`, that many arrivals which just pass and one which is just signalled.
fn walk<C: Curve>(beats: &mut Vec<Beat>, gaps: impl Iterator<Item = u32>) {
    let (mut model, mut registers, mut bins) =
        (Red::<C>::default(), Registers::default(), Bins::default());
    for write in beats.iter().filter(|beat| beat.has(Beat::WRITE)) {
        registers.write(write.address, write.value());
        model.written(&registers, write.address);
    }
    for is_signalled in gaps.flat_map(|gap| (0..=gap).map(move |place| place == gap)) {
        let passes = |bytes| {
            model
                .clone()
                .step(&registers, &arrival(bytes), &mut bins)
                .arrival
                == Decision::PASS
        };
        let (low, high) = bisect(LEAST_BYTES, MOST_BYTES, passes);
        let beat = arrival(if is_signalled { high } else { low });
        model.step(&registers, &beat, &mut bins);
        beats.push(beat);
    }
}

pub fn beats<C: Curve>(algorithm: &'static Algorithm) -> Vec<Beat> {
    // An algorithm with no `wait` refuses the second set-up.
    let set_ups = [false, true]
        .into_iter()
        .filter_map(|waits| set_up(algorithm, waits).ok());
    let walks = set_ups.flat_map(|mut beats| {
        let short = [0, 1, 0, 0, 2, 1, 1, 3, 0, 5]
            .into_iter()
            .cycle()
            .take(12_000);
        let long = (2..14).flat_map(|bit| [3 << bit, (1 << bit) + 1]);
        walk::<C>(&mut beats, short.chain(long));
        beats
    });
    walks.collect()
}

#[cfg(test)]
mod tests {
    use crate::red_family::ALGORITHMS;
    use crate::{Decide, Decision, Model};

    #[test]
    fn every_member_gets_signals_at_the_smallest_counts_and_at_a_large_one() {
        for algorithm in ALGORITHMS {
            let (mut model, mut count) = (Model::new(algorithm), 0);
            let counts = (algorithm.directed)().into_iter().filter_map(|beat| {
                let response = model.decide(&beat);
                let before = std::mem::replace(&mut count, response.detail & 0xffff);
                (response.arrival == Decision::EARLY_DROP).then_some(before)
            });
            let counts: Vec<u32> = counts.collect();
            let often = |wanted| counts.iter().filter(|count| **count == wanted).count() > 1000;
            assert!(
                often(1) && often(2) && counts.iter().any(|count| *count > 8192),
                "{}",
                algorithm.name
            );
        }
    }
}
