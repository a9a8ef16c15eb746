//! Anything that runs a core: a Verilated model, a netlist, a board.

use crate::Result;
use crate::aqm::{Beat, Response};

/// What a core did with a batch of beats.
#[derive(Debug, Clone, Default)]
pub struct Answers {
    /// One for each beat, in order; fewer after a fault.
    pub responses: Vec<Response>,
    /// The clock in which each response was taken.
    pub cycles: Vec<u64>,
}

/// The core hung, broke the handshake rules or stopped itself.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fault {
    /// When.
    pub cycle: u64,
    /// What.
    pub message: String,
}

/// A core that has just been reset. An `Err` is a failure of the means, not of the core.
pub trait Device: Send {
    /// Sends the beats and replaces `answers` with the responses. After a fault it is not called again.
    fn run(&mut self, beats: &[Beat], answers: &mut Answers) -> Result<Option<Fault>>;

    /// Checks that the core has nothing more to say.
    fn finish(&mut self) -> Result<Option<Fault>>;
}
