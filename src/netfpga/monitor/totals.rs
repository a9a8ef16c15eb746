//! What a run of the block has covered.

use std::collections::BTreeMap;

use crate::netfpga::frame::Frame;

/// What a run has covered.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Totals {
    /// How often each named situation occurred.
    pub situations: BTreeMap<&'static str, u64>,
    /// Clocks in which the input offered a transfer and the block did not take it.
    pub input_stalls: u64,
    /// Arrivals at any port.
    pub arrivals: u64,
    /// The sum of the backlogs, in packets, that their cores were told.
    pub backlog_sum: u64,
    /// After `Bench::record`, each frame that left, with its port and its
    /// first clock.
    pub recorded: Option<Vec<(usize, u64, Frame)>>,
}

impl Totals {
    /// The count of a situation.
    pub fn of(&self, situation: &str) -> u64 {
        self.situations.get(situation).copied().unwrap_or(0)
    }

    pub(super) fn note(&mut self, situation: &'static str, occurred: bool) {
        if occurred {
            *self.situations.entry(situation).or_default() += 1;
        }
    }
}
