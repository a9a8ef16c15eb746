//! The NetFPGA block, in the real Verilator. The tests share a few builds, since each takes a while.

#[path = "../common/mod.rs"]
mod common;
mod distance;
mod elaboration;
mod export;
mod frames;
mod planted;
mod support;
mod verify;
