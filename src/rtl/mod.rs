//! RTL sources, their builds, and the running of them.
//!
//! [`Sources`] is a tree of files in memory: ours, an exported one, or a user's [`OwnFiles`]. A
//! [`Design`] is one core's part of it. A [`Build`] compiles sources and a C++ [`Shim`] into a
//! [`Library`] in the [`cache`], and [`Verilated`] loads that and runs it.
//!
//! The layers above see only two traits. A [`Device`] answers beats, and a [`DeviceFactory`] starts
//! devices. [`Simulator`] is the factory of Verilated cores.

mod build;
pub mod cache;
pub mod children;
mod compile;
mod design;
mod device;
mod factory;
pub mod installer;
pub mod map;
mod own;
mod parameter;
pub mod ports;
mod preprocess;
mod shim;
mod sources;
pub mod tool;
mod verilated;
mod verilated_core;
pub mod verilog;
mod warnings;
mod waves;

pub use build::Build;
pub use design::Design;
pub use device::{Answers, BATCH, Compare, Device, Fault};
pub use factory::{DeviceFactory, Simulator, SimulatorKind};
pub use map::{Connections, Signal};
pub use own::{OwnCore, OwnFiles, OwnModule, Vendor, starter};
pub use parameter::{Parameter, identifier};
pub use preprocess::{Preprocessed, View};
pub use shim::{Library, Shim};
pub use sources::{Sources, hash_parts};
pub use verilated::{Options, Verilated, Waves};
pub use verilated_core::CoreChecks;
#[cfg(test)]
pub use verilated_core::VerilatedCore;
pub use waves::record_waves;
