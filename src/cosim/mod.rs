//! Co-simulation: the channel pipeline, the scoreboard and the stimulus.

mod pipeline;
mod scoreboard;
mod speed;
mod stress;
mod tally;
mod waves;

pub use pipeline::{Core, CoreResult, Engine, Pipeline};
pub use scoreboard::{Event, Finding, Score, Scoreboard, Symptom};
pub use speed::{Benchmark, Timing};
pub use stress::stress;
pub use tally::{Causes, Tally, Verdicts};
pub use waves::{Recording, window_around};
