//! The NetFPGA output queues: their registers, and their co-simulation with real frames.
//!
//! A [`Block`] is the RTL in the shape of one [`Board`], around one algorithm.
//! A `Bench` drives the block's AXI ports, while a monitor checks every clock against golden
//! models and the frames that went in. [`regress`] is the workload that `verify` runs on it.

mod bench;
mod block;
mod bus;
mod frame;
mod monitor;
mod pins;
pub mod registers;
mod regression;
#[cfg(test)]
mod tests;
mod traffic;

#[cfg(test)]
use self::{
    bench::{Bench, Sink},
    frame::Frame,
    monitor::Checked,
};
pub use block::{Block, Board};
pub use regression::{Workload, regress};
