//! Anything that runs a core: a Verilated model, a netlist, a board.

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::aqm::{Beat, Response};

/// Beats in a batch: enough to hide the hand-over and the pipeline's drain, few enough to stay in
/// cache.
pub const BATCH: usize = 4096;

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

/// The part of each response that must equal the golden model's.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Compare {
    /// Decisions and probes
    #[default]
    All,
    /// Verdicts, their causes and the choice of queues, but no probes
    Decisions,
    /// Pass, mark or drop, and whether it hits the head
    Verdicts,
    /// No single answer, but the statistics of all, within a tolerance
    Behaviour,
}

impl Compare {
    /// Those bits of [`Response::bits`].
    pub(crate) fn mask(self) -> u128 {
        match self {
            Self::All => u128::MAX,
            Self::Decisions => 0xffff_ffff,
            Self::Verdicts | Self::Behaviour => 0x1313,
        }
    }
}

/// A core that has just been reset. An `Err` is a failure of the means, not of the core.
pub trait Device: Send {
    /// Sends the beats and replaces `answers` with the responses. After a fault it is not called
    /// again.
    fn run(&mut self, beats: &[Beat], answers: &mut Answers) -> Result<Option<Fault>>;

    /// Checks that the core has nothing more to say.
    fn finish(&mut self) -> Result<Option<Fault>>;

    /// What to hold its responses to.
    fn compare(&self) -> Compare {
        Compare::All
    }

    /// How many beats to give it at once, on the thread that makes them. With none, it has a thread
    /// of its own and gets one [`BATCH`] at a time.
    fn inline_span(&self) -> Option<usize> {
        None
    }
}
