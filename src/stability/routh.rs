//! The Routh test of the LaQ paper's section 3, as printed.

use serde::Serialize;

use super::load::Load;

/// The characteristic equation s^3 + a2*s^2 + a1*s + a0 = 0, by equations 19 to 21.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct Routh {
    pub a2: f64,
    pub a1: f64,
    pub a0: f64,
    /// The Routh table's entry for s^1, by equation 23.
    pub l1: f64,
    /// Whether equation 24 holds.
    pub stable: bool,
    /// The probability at the paper's operating point. It can exceed 1.
    pub probability: f64,
}

impl Routh {
    pub fn of(load: &Load) -> Self {
        let (n, c, r) = (f64::from(load.flows), load.capacity(), load.round_trip);
        let (window_pole, gain) = (2.0 * n / (r * r * c), c * c * load.get("gamma") / (2.0 * n));
        let a2 = 1.0 / r + window_pole + gain * r / 2.0 - 1.0;
        let a1 = window_pole / r - 1.0 / r - window_pole - gain * r;
        let a0 = gain - window_pole / r;
        let l1 = a1 - a0 / a2;
        Self {
            a2,
            a1,
            a0,
            l1,
            stable: a2 > 0.0 && l1 > 0.0 && a0 > 0.0,
            probability: 2.0 * (n / (r * c)).powi(2),
        }
    }
}
