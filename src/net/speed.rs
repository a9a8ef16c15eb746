//! A link's rate, as the time that bytes take.

use crate::units::{Picos, SECOND};

#[derive(Clone, Copy)]
pub struct Speed {
    pub bits_per_second: u64,
    pub picos_per_byte: f64,
}

impl Speed {
    pub fn new(bits_per_second: f64) -> Self {
        Self {
            bits_per_second: bits_per_second.round() as u64,
            picos_per_byte: 8.0 * SECOND as f64 / bits_per_second,
        }
    }

    /// How long it takes to send `bytes`. Never zero, so that time passes.
    #[inline]
    pub fn time_for(self, bytes: u32) -> Picos {
        ((f64::from(bytes) * self.picos_per_byte + 0.5) as i64).max(1) as Picos
    }
}
