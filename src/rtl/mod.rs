//! RTL sources, their builds, and the running of them.

mod build;
pub mod cache;
mod design;
mod device;
mod library;
mod own;
pub mod ports;
mod rig;
mod sources;
pub mod tool;

pub use build::Build;
pub use design::Design;
pub use device::{Answers, Compare, Device, Fault};
pub use library::{Options, Verilated, Waves};
pub use own::{OwnCore, OwnFiles, starter};
pub use rig::{Rig, Simulator};
pub use sources::{Sources, hash_parts};
