//! The hashes by which a core tells simulated flows apart.

use crate::aqm::Algorithm;
use crate::traffic::flow_hash;

/// Gives each simulated flow its hash.
#[derive(Clone, Copy)]
pub(super) enum FlowHasher {
    /// Well mixed, with this perturbation. No two of the first 65,536 flows share all 16 bits.
    Seeded(u16),
    /// What ns-2's SFQ gives the flows of a dumbbell, so that both fill the same queues. Some
    /// neighbours share a value.
    Ns2,
}

impl FlowHasher {
    pub fn new(algorithm: &Algorithm, seed: u64) -> Self {
        if algorithm.follows_ns2_hash() {
            Self::Ns2
        } else {
            Self::Seeded(flow_hash(seed))
        }
    }

    #[inline]
    pub fn hash(self, flow: u32) -> u16 {
        match self {
            Self::Seeded(perturbation) => flow_hash((flow_hash(flow.into()) ^ perturbation).into()),
            Self::Ns2 => {
                let addresses = flow + 5;
                (addresses + addresses / 256 - addresses / 16 - 1) as u16
            }
        }
    }
}
