//! The NetFPGA block, through `verify` and `export`.

#[path = "../common/mod.rs"]
mod common;
mod datagram;
mod export;
mod planted;
mod verify;
