//! How fast the harness checks a core, beside its peers.
//!
//! A [`Benchmark`] is one [`Workload`] for one core. Each engine, the lanes and each peer run it
//! and give a [`Timing`].

mod benchmark;
mod lanes;
mod peers;
mod timing;
mod workload;

pub use benchmark::Benchmark;
pub use timing::Timing;
pub use workload::Workload;
