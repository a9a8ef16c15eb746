//! How fast the harness checks a core, beside its peers.
//!
//! A [`Benchmark`] is one workload for one core. Each engine and each peer runs it and gives a
//! [`Timing`].

mod benchmark;
mod peers;

pub use benchmark::{Benchmark, Timing};
