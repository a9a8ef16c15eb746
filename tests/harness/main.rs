//! The harness against the real Verilator: that it catches bugs, and that its cache can be trusted.

mod cache;
mod clocking;
#[path = "../common/mod.rs"]
mod common;
mod event_files;
mod own_rtl;
mod planted;
mod stimulus;
mod strength;
