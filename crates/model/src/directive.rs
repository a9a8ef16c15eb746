//! What stress asks of a simulator, beyond sending beats.
//!
//! A [`PowerUp`] travels as a reset and a [`Pause`] as a write to no register. So a model needs to
//! know of neither, a board can treat them as just that, and a saved failure keeps them in place.
//! sim/pacing.h reads the same encodings.

use crate::Beat;

/// What a core's state holds before the reset that follows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PowerUp {
    /// Every bit is 0.
    Zeros,
    /// Every bit is 1.
    Ones,
    /// The bits are drawn from this seed and the run's.
    Random(u32),
}

/// A long wait at one of a core's handshakes. Only a paced run follows it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Pause {
    /// Whether no response is taken. Otherwise no beat is offered.
    pub is_at_output: bool,
    /// How long it lasts.
    pub clocks: u32,
    /// How many more beats are accepted before it starts.
    pub after: u8,
}

const PAUSE_ADDRESS: u8 = 0xff;
/// The top 23 bits of a pause's value, which a random write is most unlikely to have.
const PAUSE_TAG: u32 = 0x70_6175 >> 1;

impl From<PowerUp> for Beat {
    fn from(power_up: PowerUp) -> Self {
        let (address, time) = match power_up {
            PowerUp::Zeros => (1, 0),
            PowerUp::Ones => (2, 0),
            PowerUp::Random(seed) => (3, seed),
        };
        Self {
            address,
            time,
            ..Self::reset()
        }
    }
}

impl From<Pause> for Beat {
    fn from(pause: Pause) -> Self {
        let high = PAUSE_TAG << 9 | u32::from(pause.is_at_output) << 8 | u32::from(pause.after);
        Self::write(
            PAUSE_ADDRESS,
            u64::from(high) << 32 | u64::from(pause.clocks),
        )
    }
}

impl Beat {
    /// The power-up that this beat stands for, if any.
    #[doc(hidden)]
    #[inline]
    pub fn powers_up(&self) -> Option<PowerUp> {
        match self.address & 3 {
            _ if !self.has(Self::RESET) => None,
            0 => None,
            1 => Some(PowerUp::Zeros),
            2 => Some(PowerUp::Ones),
            _ => Some(PowerUp::Random(self.time)),
        }
    }

    /// The pause that this beat stands for, if any.
    #[doc(hidden)]
    pub fn pauses(&self) -> Option<Pause> {
        let is_pause = self.flags == Self::WRITE
            && self.address == PAUSE_ADDRESS
            && self.sojourn >> 9 == PAUSE_TAG;
        is_pause.then_some(Pause {
            is_at_output: self.sojourn >> 8 & 1 == 1,
            clocks: self.time,
            after: self.sojourn as u8,
        })
    }
}
