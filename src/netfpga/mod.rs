//! The output queues in RTL, as NetFPGA's block and as one AXI-Stream queue: their registers, and
//! their co-simulation with real frames.
//!
//! A [`Block`] is the RTL in the shape of one [`Board`], around one algorithm.
//! A `Bench` drives the block's AXI ports, while a monitor checks every clock against golden
//! models and the frames that went in. [`regress`] is the workload that `verify` runs on it.

mod bench;
mod block;
mod bus;
mod clock;
mod frame;
mod host;
mod monitor;
mod pins;
mod ram;
pub mod registers;
mod regression;
mod setup;
#[cfg(test)]
mod tests;
mod traffic;

#[cfg(test)]
use self::{
    bench::{Bench, Sink},
    frame::Frame,
    monitor::Checked,
};
pub use block::{Block, Board, Top, with_one_core};
pub use clock::Clock;
pub use host::{Amount, PortStatus, RegisterBus, RunningQueue};
pub use ram::{Ram, beyond_the_buffer};
pub use registers::name_bits;
pub use regression::{Outcome, Workload, regress};
pub use setup::LinkSetup;
