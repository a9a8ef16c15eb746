//! Co-simulation: holding a core's RTL to its golden model.
//!
//! A workload sends beats to a [`DecisionPort`] for each link. The [`Pipeline`] makes those ports,
//! whose models answer at once and count their decisions in a [`Tally`]. It passes each beat and
//! its expected response to a [`Scoreboard`], which runs the RTL and keeps a [`Score`]. The first
//! thing that goes wrong is a [`Finding`].
//!
//! After a failure, a [`Rerun`] repeats the workload for its waveform or its beats, [`shrink()`] cuts
//! those down, and an [`EventWriter`] saves them. [`Coverage`] tells what a run reached.

mod annotate;
mod coverage;
mod events;
mod pipeline;
mod rerun;
mod scoreboard;
mod shrink;
mod tally;
#[cfg(test)]
mod tests;

pub use coverage::{Coverage, LineCounts, Reached};
pub use events::{EVENT_EXTENSION, EventHeader, EventReader, EventWriter};
pub use pipeline::{CoreResult, DecisionPort, Engine, Pipeline, stress_options};
pub use rerun::{Rerun, clocks_around};
pub use scoreboard::{Finding, Score, Scoreboard, Symptom, Transaction, field_values};
pub use shrink::shrink;
pub use tally::{Causes, Tally, Verdicts};
