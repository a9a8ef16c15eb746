//! Port maps, which connect a module that was not written for our eight ports.
//!
//! A [`PortMap`] is the YAML file as written. For a decision block it becomes [`Connections`]: each
//! port with the [`Signal`] that it carries, checked against the module. From those [`wrap_block`]
//! writes a core around the block, so that everything that takes a core takes the block. A
//! [`FixedBlock`] keeps stress within what it can follow. [`guess`] writes a first map from the ports' names.

mod bind;
pub(super) mod connections;
mod file;
mod fixed;
mod guess;
mod names;
mod wrapper;

pub use connections::{Connections, Signal};
pub use file::PortMap;
pub use fixed::FixedBlock;
pub use guess::guess;
pub use names::{find_clock, find_reset, is_active_low, suggestion};
pub use wrapper::{Body, wrap_block, wrap_core};
