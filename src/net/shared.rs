//! What all the parts of a running network share.

use std::ops::Range;

use super::agenda::Agenda;
use super::flow::Tallies;
use crate::units::Picos;

pub(super) struct Shared {
    pub agenda: Agenda,
    pub tallies: Tallies,
    /// The measured time, as far as it is known beforehand.
    pub measured: Range<Picos>,
}

/// One flow from a start to its stop.
#[derive(Clone)]
pub(super) struct Period {
    pub group: u16,
    pub flow: u32,
    pub active: Range<Picos>,
    pub access_delay: Picos,
    pub seed: u64,
}
