//! All that the checking commands do, but for reading flags and printing.
//!
//! A [`Job`] is one workload for one algorithm, and a [`Run`](crate::report::Run) is what comes of
//! it. A [`Runner`] does a list of jobs in parallel. It shrinks and saves their failures as
//! [`Evidence`] asks, each with a [`CommandLine`] that repeats it.
//!
//! Each kind of check is a plain struct of options, whose `run` plans the jobs and returns
//! [`Results`](crate::report::Results): [`Regression`], [`BehaviourCheck`], [`ScenarioRuns`],
//! [`Replay`], [`BoardCheck`] and [`LiveCheck`]. [`Proofs`] and [`Syntheses`] do the same for the
//! provers and for Yosys. They all take a [`Setup`], which holds what their jobs share. A
//! [`Contest`] times the engines.

mod behaviour;
mod block;
mod board;
mod command_line;
mod contest;
mod departures;
mod evidence;
mod job;
mod lanes;
mod live;
mod netlists;
mod proofs;
mod queue_jobs;
mod queues;
mod regression;
mod replay;
mod rtl_choice;
mod runner;
mod running_queue;
mod scenarios;
mod setup;
mod share;
mod strength;
mod syntheses;
mod tick_limit;

pub use behaviour::{BehaviourCheck, tolerance};
pub use block::BlockOptions;
pub use board::{BoardCheck, Transport};
pub use command_line::CommandLine;
pub use contest::Contest;
pub use evidence::Evidence;
pub use job::Job;
pub use live::LiveCheck;
pub use proofs::Proofs;
pub use regression::Regression;
pub use replay::{Replay, event_job};
pub use rtl_choice::RtlChoice;
pub use runner::Runner;
pub use running_queue::{QueueControl, QueueTransport};
pub use scenarios::ScenarioRuns;
pub use setup::Setup;
pub use share::Share;
pub use strength::Strength;
pub use syntheses::{Around, Syntheses};
