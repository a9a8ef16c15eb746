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

pub(crate) use coverage::LineCounts;
pub use coverage::{Coverage, Exclusion, Reached};
pub use events::{EVENT_EXTENSION, EventHeader, EventReader, EventWriter};
pub(crate) use mutation::{MOST_MUTANTS, Mutants};
pub use mutation::{Mutant, Mutation};
pub use pipeline::{Core, CoreResult, Engine, Pipeline};
pub(crate) use rerun::{Rerun, window_around};
pub(crate) use scoreboard::field_values;
pub use scoreboard::{Event, Finding, Score, Scoreboard, Symptom};
pub(crate) use shrink::shrink;
pub use speed::{Benchmark, Timing};
pub use stress::{stress, stress_rtl};
pub(crate) use stress::{stress_options, stress_workload};
pub use tally::{Causes, Tally, Verdicts};
