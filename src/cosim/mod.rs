//! Co-simulation: the channel pipeline, the scoreboard and the stimulus.

mod pipeline;
mod random_settings;
mod scoreboard;
mod stress;
mod tally;

pub use pipeline::{Core, CoreResult, Engine, Pipeline};
pub use random_settings::random_config;
pub use scoreboard::{Event, Finding, Score, Scoreboard, Symptom};
pub use stress::stress;
pub use tally::{Causes, Tally, Verdicts};
