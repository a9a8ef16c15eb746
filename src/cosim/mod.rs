//! Co-simulation: the channel pipeline, the scoreboard and the stimulus.

mod coverage;
mod events;
mod mutation;
mod peers;
mod pipeline;
mod rerun;
mod scoreboard;
mod shrink;
mod speed;
mod stress;
mod tally;
#[cfg(test)]
mod tests;

pub use coverage::{Coverage, LineCounts, Reached};
pub use events::{EVENT_EXTENSION, EventHeader, EventReader, EventWriter};
pub use mutation::{MOST_MUTANTS, Mutants, Mutation};
pub use pipeline::{Core, CoreResult, Engine, Pipeline};
pub use rerun::{Rerun, window_around};
pub use scoreboard::{Event, Finding, Score, Scoreboard, Symptom, field_values};
pub use shrink::shrink;
pub use speed::{Benchmark, Timing};
pub use stress::{stress, stress_options};
pub use tally::{Causes, Tally, Verdicts};
