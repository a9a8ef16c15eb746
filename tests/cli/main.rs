//! The commands, as a user runs them.

#[path = "../common/mod.rs"]
mod common;
mod faults;
mod outputs;
mod running;
