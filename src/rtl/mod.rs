//! RTL sources, their builds, and the running of them.

mod build;
pub mod cache;
mod design;
mod device;
mod library;
mod sources;
pub mod tool;

pub use build::Build;
pub use design::Design;
pub use device::{Answers, Device, Fault};
pub use library::{Options, Verilated, Waves};
pub use sources::{Sources, hash_parts};
