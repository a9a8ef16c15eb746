//! RTL sources, their builds, and the running of them.

pub mod cache;
mod sources;
pub mod tool;

pub use sources::{Sources, hash_parts};
