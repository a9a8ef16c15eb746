//! A second simulator, which clocks many copies of a core at once, one in each lane of a vector.
//!
//! Yosys reads the core into word-level cells. `lower` turns those into a `Program` of 32-bit
//! operations, `emit` writes that as C++, and [`compile`] builds it with the driver in sim/lanes.
//! The result is [`Lanes`], which opens [`LaneCore`]s and takes each through the beats of a
//! [`Task`].
//!
//! Two kinds of [`Device`](crate::rtl::Device) keep the lanes full. [`Episodes`] cuts one stream of
//! stress at its power-ups. The members of a [`Pool`] are separate runs that wait for each other.

mod arithmetic;
mod bits;
mod build;
mod cell;
mod emit;
mod episodes;
mod library;
mod lower;
mod memory;
mod operators;
mod pool;
mod program;
mod slices;
#[cfg(test)]
mod tests;

pub use build::{compile, compile_netlist, width};
pub use episodes::Episodes;
pub use library::{LaneCore, Lanes, Task};
pub use lower::CHOICE;
pub use pool::{Membership, Pool};
