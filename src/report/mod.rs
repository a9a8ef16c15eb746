//! Results, and the forms in which they are written.
//!
//! [`Results`] hold one [`Run`] for each job, with its first [`Failure`] if it had one. All else
//! follows from the runs: the seeds of one algorithm at one sweep point make a `Case`, a scenario's
//! cases make a `Study`, and each claim gets a [`Ruling`]. That is why shards can be merged, and why
//! any report can be made again from the JSON.

mod behaviour;
mod claims;
mod exhibit;
mod failure;
mod figures;
mod html;
mod junit;
mod markup;
mod merge;
mod names;
mod overview;
mod papers;
mod plot;
mod proofs;
mod ranked;
mod ranking;
mod results;
mod rounding;
mod run;
mod series_csv;
mod shard;
mod silicon;
mod slowdown;
mod speeds;
mod stability;
mod strength;
mod study;
mod summary;
mod table;
mod text;
mod throughput;

pub use claims::Ruling;
pub use failure::{Failure, Saved};
pub use html::svg;
pub use junit::{junit, junit_of_proofs};
pub use merge::merge;
pub use papers::html;
pub use proofs::ProofResults;
pub use ranking::{Limit, Ranking, SortKey};
pub use results::{Results, json};
pub use run::{QueueRun, Run, Stimulus};
pub use series_csv::series_csv;
pub use shard::Shard;
pub use silicon::Silicon;
pub use speeds::{ClockRates, Contender, Speed, SpeedResults, SpeedRow};
pub use stability::StabilityResults;
pub use table::table;
pub use text::text;
