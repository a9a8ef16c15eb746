//! One straight piece of a drop curve, with no division at run time.

use fixed::types::{U16F16, U17F15};

use super::average::Level;
use crate::{Config, Register, Registers};

/// A probability from 0 to 1, Q1.16.
pub type Probability = U16F16;

/// A probability of 1, as register bits.
pub const CERTAINTY: u64 = 1 << 16;

/// factor * position, rounded to nearest and at most 1.
#[inline]
pub fn scaled(factor: Probability, position: Probability) -> Probability {
    Probability::from_bits(
        ((factor.wide_mul(position).to_bits() + (1 << 15)) >> 16).min(CERTAINTY) as u32,
    )
}

/// knee + (1 - knee) * position: the upper piece of a gentle curve.
#[inline]
pub fn beyond(knee: Probability, position: Probability) -> Probability {
    (knee + scaled(Probability::ONE.saturating_sub(knee), position)).min(Probability::ONE)
}

/// The registers of a ramp. The span is shifted up to fill 16 bits, so the slope keeps its
/// precision whether the span is a byte or 65,535 packets.
#[derive(Clone, Copy)]
pub struct Ramp {
    pub scale: Register,
    pub slope: Register,
}

impl Ramp {
    /// Sets the ramp to gain `rise` over `span`, both as register bits.
    pub fn configure(self, config: &mut Config, span: u64, rise: u64) {
        let scale = (span as u32).leading_zeros().min(31);
        // slope = rise / (span * 2^scale), Q2.15. The divisor is in [1/2, 1), so the slope is at
        // most 2.
        let filled = (span << scale).max(1 << 31);
        config.set(self.scale, scale);
        config.set(self.slope, ((rise << 31) + filled / 2) / filled);
    }

    /// rise * offset / span, rounded to nearest.
    #[inline]
    pub fn height(self, registers: &Registers, offset: Level) -> Probability {
        let position = U16F16::from_bits(offset.to_bits() << registers.get(self.scale) >> 16);
        let product = position.wide_mul(U17F15::from_bits(registers.get(self.slope)));
        Probability::from_bits(((product.to_bits() + (1 << 14)) >> 15) as u32)
    }
}
