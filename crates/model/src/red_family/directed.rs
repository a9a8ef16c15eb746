//! Stress on the edge between a pass and a signal: at full rate, and at large counts.
//!
//! The general search sets a draw by a register write, and that drains the pipeline. It therefore
//! never tests the counts just after a signal, which the RTL decides by look-ahead, and it has no
//! time for large counts. Here the weight is 1, so the backlog sets the probability.
//!
//! A `Walk` follows the model through each sequence. With the draw u and the probability p in
//! Q0.16, an arrival is signalled if its margin, count*u*p + p - u, is above zero.

use super::curve::{Curve, Red};
use crate::error::Result;
use crate::{
    Algorithm, Aqm, Beat, Bins, Buffer, Decision, Lfsr, Link, MAX_BYTES, Registers, Response, SEED,
    Settings, bisect,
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
/// In Q0.16.
const ONE: i64 = 1 << 16;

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

/// The least p whose margin is `margin` or more, with that margin. Margins are in Q0.32, and under
/// ns-2's `wait` u counts twice.
fn probability_for(margin: i64, count: i64, draw: i64, waits: bool) -> (i64, i64) {
    let (slope, start) = (count * draw + ONE, -(draw << u8::from(waits)) * ONE);
    let probability = (margin - start + slope - 1).div_euclid(slope);
    (probability, start + probability * slope)
}

#[derive(Default)]
struct Walk<C> {
    beats: Vec<Beat>,
    model: Red<C>,
    registers: Registers,
    bins: Bins,
}

impl<C: Curve> Walk<C> {
    fn send(&mut self, beat: Beat) {
        self.beats.push(beat);
        if beat.has(Beat::WRITE) {
            self.registers.write(beat.address, beat.value());
            self.model.written(&self.registers, beat.address);
        } else if !beat.has(Beat::RESET) {
            self.model.step(&self.registers, &beat, &mut self.bins);
        }
    }

    fn try_out(&mut self, bytes: u32) -> Response {
        self.model
            .clone()
            .step(&self.registers, &arrival(bytes), &mut self.bins)
    }

    /// The least backlog that gives `probability` or more.
    fn bytes_for(&mut self, probability: i64) -> u32 {
        let is_below = |bytes| i64::from(self.try_out(bytes).probability >> 15) < probability;
        bisect(LEAST_BYTES - 1, MOST_BYTES, is_below).1
    }

    /// Makes `draw` the one of the arrival at `place`, from 1.
    fn set_draw(&mut self, draw: i64, place: i64) {
        let seed = Lfsr::seed_drawing(draw as u16, place as u32, self.beats.len() as u32);
        self.send(Beat::write(SEED.address, seed.into()));
    }

    /// Arrivals that only add to the count.
    fn count_up(&mut self, arrivals: i64) {
        (0..arrivals).for_each(|_| self.send(arrival(LEAST_BYTES)));
    }

    /// For each of `gaps`, that many arrivals which just pass and one which is just signalled.
    fn edges(&mut self, gaps: impl Iterator<Item = u32>) {
        for is_signalled in gaps.flat_map(|gap| (0..=gap).map(move |place| place == gap)) {
            let passes = |bytes| self.try_out(bytes).arrival == Decision::PASS;
            let (low, high) = bisect(LEAST_BYTES, MOST_BYTES, passes);
            self.send(arrival(if is_signalled { high } else { low }));
        }
    }

    /// An early signal, and `count` arrivals later one with this draw and probability.
    fn after_a_signal(&mut self, count: i64, draw: i64, probability: i64) {
        self.count_up(1);
        self.set_draw(draw, count + 1);
        let top_of_band = self.bytes_for(ONE) - 1;
        self.send(arrival(top_of_band));
        self.count_up(count - 1);
        let bytes = self.bytes_for(probability);
        self.send(arrival(bytes));
    }

    /// Margins of zero, of a single bit and beside each carry, where the RTL looks ahead.
    fn margins(&mut self, count: i64, waits: bool) {
        for draw in 0..ONE {
            let (probability, margin) = probability_for(0, count, draw, waits);
            if margin < ONE && margin.count_ones() <= 1 {
                // A bubble would hide the look-ahead, so each has several tries.
                (0..4).for_each(|_| self.after_a_signal(count, draw, probability));
            }
        }
        for (bit, sign, beside) in
            (0..16).flat_map(|bit| (0..24).map(move |at| (bit, at % 2 * 2 - 1, at % 3 - 1)))
        {
            let draw = ONE - 1 - (self.beats.len() as i64 * 40_503) % (ONE / 4);
            let (probability, _) =
                probability_for(((sign << bit) + beside) * ONE, count, draw, waits);
            self.after_a_signal(count, draw, probability);
        }
    }

    /// Signals at which count*u*p is just past a power of two, with u well above p.
    fn carries(&mut self) {
        for bit in 2..13 {
            let (count, draw) = (3 << (bit - 1), ONE - 1);
            self.after_a_signal(count, draw, ((ONE << bit) + ONE / 4) / count + 1);
        }
    }

    /// Fills the count, with passes on the way whose margin is as near to zero as can be found.
    fn fill_count(&mut self) {
        self.after_a_signal(1, ONE - 1, 0);
        for count in 2..ONE {
            if count % (1 + count / 512) != 0 {
                self.count_up(1);
                continue;
            }
            // The least draw that passes, and how far its margin is below zero.
            let edge = |probability: i64| {
                let rest = (ONE - count * probability).max(1);
                let draw = (probability * ONE + rest - 1) / rest;
                (draw * rest - probability * ONE, draw)
            };
            let candidates = (1..=ONE / (count + 2)).rev().take(32);
            let bytes = self.bytes_for(candidates.min_by_key(|each| edge(*each)).unwrap_or(0));
            // Not every curve has every probability.
            match edge(i64::from(self.try_out(bytes).probability >> 15)) {
                (_, draw @ ..ONE) => {
                    self.set_draw(draw, 1);
                    self.send(arrival(bytes));
                }
                _ => self.count_up(1),
            }
        }
        // Only a full count signals this one.
        self.count_up(2);
        self.set_draw(ONE - 1, 1);
        let bytes = self.bytes_for(1);
        self.send(arrival(bytes));
    }
}

pub fn beats<C: Curve>(algorithm: &'static Algorithm) -> Vec<Beat> {
    let walk = |waits| {
        let mut walk = Walk::<C>::default();
        // An algorithm with no `wait` refuses the second set-up.
        set_up(algorithm, waits)
            .ok()?
            .into_iter()
            .for_each(|beat| walk.send(beat));
        walk.edges(
            [0, 1, 0, 0, 2, 1, 1, 3, 0, 5]
                .into_iter()
                .cycle()
                .take(12_000),
        );
        walk.edges((2..14).flat_map(|bit| [3 << bit, (1 << bit) + 1]));
        walk.margins(1, waits);
        walk.margins(2, waits);
        if !waits {
            walk.carries();
            walk.fill_count();
        }
        Some(walk.beats)
    };
    [false, true]
        .into_iter()
        .filter_map(walk)
        .flatten()
        .collect()
}

#[cfg(test)]
mod tests {
    use crate::red_family::ALGORITHMS;
    use crate::{Beat, Decide, Decision, Model};

    #[test]
    fn every_member_gets_signals_at_the_smallest_counts_and_at_a_full_one() {
        for algorithm in ALGORITHMS {
            let (mut model, mut count) = (Model::new(algorithm), 0);
            let counts = (algorithm.directed)().into_iter().filter_map(|beat| {
                let response = model.decide(&beat);
                let after = if beat.has(Beat::WRITE) {
                    count
                } else {
                    response.detail & 0xffff
                };
                let before = std::mem::replace(&mut count, after);
                (response.arrival == Decision::EARLY_DROP).then_some(before)
            });
            let counts: Vec<u32> = counts.collect();
            let often = |wanted| counts.iter().filter(|count| **count == wanted).count() > 1000;
            assert!(
                often(1) && often(2) && counts.contains(&0xffff),
                "{}",
                algorithm.name
            );
        }
    }
}
