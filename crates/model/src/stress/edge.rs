//! Finds where a decision flips, by bisection on the model, so that stress can land on both sides.
//!
//! A random draw falls on the exact edge of a probability once in 65,536 arrivals, and that is the
//! only place where the low bits of the comparison matter. The same holds for a deadline in time.

use super::random::Random;
use crate::{Algorithm, Beat, Decide, Lfsr, MAX_BYTES, MAX_PACKETS, Model, Response, SEED, bisect};

/// What is varied.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Variable {
    /// The next random number, by a write of the seed.
    Draw,
    Packets,
    Bytes,
    Sojourn,
    Time,
}

/// A model after the first beats of a walk, which every trial of a search starts from.
pub struct Prefix {
    model: Model,
    taken: usize,
    /// The copy that a trial goes on with.
    copy: Model,
}

impl Prefix {
    pub fn new(algorithm: &Algorithm) -> Self {
        Self {
            model: Model::new(algorithm),
            taken: 0,
            copy: Model::new(algorithm),
        }
    }

    /// A model that has taken `beats`, which start with those of the call before.
    fn after(&mut self, beats: &[Beat]) -> &mut Model {
        let take = |model: &mut Model, beats: &[Beat]| {
            for beat in beats {
                model.decide(beat);
            }
        };
        take(&mut self.model, &beats[self.taken..]);
        self.taken = beats.len();
        if self.copy.restore(&self.model).is_none() {
            self.copy.decide(&Beat::reset());
            take(&mut self.copy, beats);
        }
        &mut self.copy
    }
}

impl Variable {
    pub fn random(algorithm: &Algorithm, random: &mut Random) -> Self {
        if algorithm.registers.contains(&SEED) && !random.one_in(4) {
            return Self::Draw;
        }
        random.pick(&[
            Self::Packets,
            Self::Bytes,
            Self::Sojourn,
            Self::Time,
            Self::Time,
        ])
    }

    fn max(self) -> u32 {
        match self {
            Self::Draw => u16::MAX.into(),
            Self::Packets => MAX_PACKETS,
            Self::Bytes => MAX_BYTES,
            Self::Sojourn => u32::MAX,
            Self::Time => u32::MAX / 4,
        }
    }

    /// Adds `beat` to `beats` with the variable at `value`.
    fn turn(self, beats: &mut Vec<Beat>, mut beat: Beat, value: u32) {
        match self {
            Self::Draw => beats.push(Beat::write(
                SEED.address,
                Lfsr::seed_drawing(value as u16, 1, beat.time).into(),
            )),
            Self::Packets => beat.packets = value as u16,
            Self::Bytes => beat.bytes = value,
            Self::Sojourn => beat.sojourn = value,
            Self::Time => beat.time = beat.time.wrapping_add(value),
        }
        beats.push(beat);
    }

    /// The part of a response that changes in steps as the variable turns.
    fn outcome(self, response: Response) -> Response {
        let zone = u32::from(response.probability != 0) + (response.probability >> 31);
        if self == Self::Time {
            response
        } else {
            Response {
                average: 0,
                probability: zone,
                detail: 0,
                ..response
            }
        }
    }

    /// Extends `beats`, which start from reset, with `beat` on one side of an edge. Tells whether
    /// there is one.
    pub fn find_edge(
        self,
        prefix: &mut Prefix,
        beats: &mut Vec<Beat>,
        beat: Beat,
        low_side: bool,
    ) -> bool {
        let known = beats.len();
        let mut outcome = |value| {
            let model = prefix.after(beats);
            self.turn(beats, beat, value);
            let response = beats[known..]
                .iter()
                .fold(Response::default(), |_, beat| model.decide(beat));
            beats.truncate(known);
            self.outcome(response)
        };
        let at_low = outcome(0);
        if outcome(self.max()) == at_low {
            self.turn(beats, beat, if self == Self::Draw { self.max() } else { 0 });
            return false;
        }
        let (low, high) = bisect(0, self.max(), |value| outcome(value) == at_low);
        self.turn(beats, beat, if low_side { low } else { high });
        true
    }
}

/// What the rest of a walk leads to, with a field of its first beat at `value`.
struct Trial {
    value: u32,
    /// A polynomial hash of all the decisions, so that two runs compare in one step.
    decisions: u64,
    /// The last probability.
    probability: u32,
}

impl Trial {
    /// The multiplier of the sdbm hash.
    const HASH_FACTOR: u64 = 65_599;

    fn of(model: &mut Model, beats: &[Beat], value: u32) -> Self {
        let (mut decisions, mut probability) = (0u64, 0);
        for beat in beats {
            let response = model.decide(beat);
            let both = u16::from_le_bytes([response.arrival.0, response.departure.0]);
            decisions = decisions
                .wrapping_mul(Self::HASH_FACTOR)
                .wrapping_add(both.into());
            if !beat.has(Beat::WRITE) {
                probability = response.probability;
            }
        }
        Self {
            value,
            decisions,
            probability,
        }
    }

    /// Whether this is on the same side of the edge as `low`, and not as `high`.
    fn is_nearer(&self, low: &Self, high: &Self) -> bool {
        if low.decisions == high.decisions {
            self.probability.abs_diff(low.probability) < self.probability.abs_diff(high.probability)
        } else {
            self.decisions == low.decisions
        }
    }
}

/// Changes one earlier write or tick of `beats`, which start from reset, so that what it leads to
/// lies on an edge: where a later decision flips or, failing that, where the last probability
/// changes most steeply. That puts state which no beat sets directly, such as a sum of
/// probabilities, onto its thresholds.
pub fn move_to_edge(algorithm: &Algorithm, beats: &mut [Beat], random: &mut Random) -> bool {
    let causes = |beat: &Beat| {
        if beat.has(Beat::WRITE) {
            beat.address != SEED.address
        } else {
            beat.has(Beat::TICK)
        }
    };
    let places: Vec<usize> = (0..beats.len()).filter(|at| causes(&beats[*at])).collect();
    if places.is_empty() {
        return false;
    }
    let at = random.pick(&places);
    let original = beats[at];
    let with = |value: u32| match original.has(Beat::WRITE) {
        true => Beat {
            time: value,
            ..original
        },
        false => Beat {
            sojourn: value,
            ..original
        },
    };
    let mut prefix = Prefix::new(algorithm);
    let mut trial = |value: u32| {
        beats[at] = with(value);
        Trial::of(prefix.after(&beats[..at]), &beats[at..], value)
    };
    let now = if original.has(Beat::WRITE) {
        original.time
    } else {
        original.sojourn
    };
    let mut low = trial(now / 2);
    let mut high = trial(now.saturating_add(now / 2 + 1));
    let has_edge = low.decisions != high.decisions || low.probability != high.probability;
    while has_edge && high.value - low.value > 1 {
        let middle = trial(low.value + (high.value - low.value) / 2);
        if middle.is_nearer(&low, &high) {
            low = middle;
        } else {
            high = middle;
        }
    }
    beats[at] = if has_edge {
        with(random.pick(&[low.value, high.value]))
    } else {
        original
    };
    has_edge
}
