//! The lengths of a generator's packets.

use std::sync::Arc;

use rand::Rng;

use crate::aqm::MAX_LENGTH;
use crate::{Error, Result};

const MAX_SIZES: usize = 1024;

/// One packet length, or several from which each packet draws its own.
#[derive(Debug, Clone, PartialEq)]
pub struct Sizes {
    /// Each length, after the highest 64-bit draw that picks it.
    steps: Arc<[(u64, u32)]>,
    mean: f64,
}

impl Sizes {
    /// Every packet has this many bytes.
    pub fn fixed(bytes: u32) -> Result<Self> {
        Self::mix(&[(bytes, 1.0)])
    }

    /// The simple Internet mix as Ethernet frames: 64, 594 and 1518 bytes, as 7 to 4 to 1.
    pub fn imix() -> Self {
        Self::weighted(&[(64, 7.0), (594, 4.0), (1518, 1.0)])
    }

    /// Lengths in bytes, each with its weight. Weights count packets and need not sum to 1.
    pub fn mix(shares: &[(u32, f64)]) -> Result<Self> {
        if shares.len() > MAX_SIZES {
            return Err(Error::input(format!(
                "a mix of {} sizes is too long. Allowed: {MAX_SIZES}",
                shares.len()
            )));
        }
        for (bytes, weight) in shares {
            checked_length(i128::from(*bytes))?;
            if !(0.0..=1e18).contains(weight) {
                return Err(Error::input(format!(
                    "the weight {weight} of size {bytes} is outside 0 to 1e18"
                )));
            }
        }
        let used: Vec<_> = shares
            .iter()
            .copied()
            .filter(|(_, weight)| *weight > 0.0)
            .collect();
        if used.is_empty() {
            return Err(Error::input(
                "a mix needs at least one size with a weight above 0",
            ));
        }
        Ok(Self::weighted(&used))
    }

    fn weighted(shares: &[(u32, f64)]) -> Self {
        let total: f64 = shares.iter().map(|(_, weight)| weight).sum();
        let mut below = 0.0;
        // The last sum is `total` itself, so the last step saturates at the highest draw.
        let steps = shares.iter().map(|(bytes, weight)| {
            below += weight;
            ((below / total * u64::MAX as f64) as u64, *bytes)
        });
        let mean = shares
            .iter()
            .map(|(bytes, weight)| f64::from(*bytes) * (weight / total))
            .sum();
        Self {
            steps: steps.collect(),
            mean,
        }
    }

    /// The mean length in bytes.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    #[inline]
    pub fn longest(&self) -> u32 {
        self.steps
            .iter()
            .map(|(_, length)| *length)
            .max()
            .unwrap_or(0)
    }

    pub(super) fn draw(&self, random: &mut impl Rng) -> u32 {
        if let [(_, only)] = *self.steps {
            return only;
        }
        let draw = random.next_u64();
        self.steps[self.steps.partition_point(|(highest, _)| *highest < draw)].1
    }
}

/// Refuses a length that a core cannot be told.
#[inline]
pub(super) fn checked_length(bytes: i128) -> Result<u32> {
    let length = u32::try_from(bytes)
        .ok()
        .filter(|length| (1..=MAX_LENGTH).contains(length));
    length.ok_or_else(|| {
        Error::input(format!(
            "a packet length of {bytes} is outside 1 to {MAX_LENGTH} bytes"
        ))
    })
}
