//! When to power a core up afresh, and when to leave one of its handshakes waiting.

use super::random::Random;
use crate::Beat;
use crate::directive::{Pause, PowerUp};

/// Power-ups go round this many states: all ones, all zeros, and random ones.
pub const POWER_UP_CYCLE: u64 = 6;
/// The fewest beats from one power-up to a reset that becomes the next.
const POWER_UP_GAP: u64 = 2000;

const FIRST_PAUSE: u64 = 250;
/// The most beats from one pause to the next.
const PAUSE_GAP: u64 = 16_384;
/// The clocks of each handshake's first pause. Most later ones are shorter.
const USUAL_PAUSE: u64 = 1 << 10;
/// A pause may set a new record once this many beats have been sent for each of its clocks.
const BEATS_PER_RECORD_CLOCK: u64 = 12;
/// Keeps the pauses of the longest runs within 32 bits.
const LONGEST_PAUSE: u64 = 1 << 30;

pub struct Directives {
    /// Its own, so that directives leave the choice of beats as it would be without them.
    pub random: Random,
    power_ups: u64,
    next_power_up: u64,
    pauses: u64,
    /// The number of beats at which a pause is due.
    pub next_pause: u64,
    /// The longest pause so far at the input, and at the output.
    records: [u64; 2],
}

impl Directives {
    pub fn new(seed: u64) -> Self {
        Self {
            random: Random::new(!seed),
            power_ups: 0,
            next_power_up: POWER_UP_GAP,
            pauses: 0,
            next_pause: FIRST_PAUSE,
            records: [0; 2],
        }
    }

    pub fn power_up(&mut self) -> PowerUp {
        self.power_ups += 1;
        match self.power_ups % POWER_UP_CYCLE {
            1 => PowerUp::Ones,
            2 => PowerUp::Zeros,
            _ => PowerUp::Random(self.random.bits() as u32),
        }
    }

    /// A reset after `sent` beats, or a power-up in its place if one is due.
    pub fn reset(&mut self, sent: u64) -> Beat {
        if sent < self.next_power_up {
            return Beat::reset();
        }
        self.next_power_up = sent + POWER_UP_GAP;
        self.power_up().into()
    }

    /// The pause that is due after `sent` beats. A record is a little over a power of two, so that
    /// a counter of clocks wraps.
    pub fn pause(&mut self, sent: u64) -> Pause {
        self.pauses += 1;
        self.next_pause = sent + sent.min(PAUSE_GAP);
        let is_at_output = self.pauses.is_multiple_of(2);
        let record = &mut self.records[usize::from(is_at_output)];
        let longer = (4 * *record).max(USUAL_PAUSE);
        let is_affordable =
            longer <= (sent / BEATS_PER_RECORD_CLOCK).clamp(USUAL_PAUSE, LONGEST_PAUSE);
        let clocks = if is_affordable {
            *record = longer;
            longer + 32 + self.random.below(32)
        } else {
            self.random.spread(32.0, USUAL_PAUSE as f64) as u64
        };
        Pause {
            is_at_output,
            clocks: clocks as u32,
            after: 1 + self.random.below(4) as u8,
        }
    }
}
