//! Real Linux traffic between two private network namespaces, through a core's RTL.
//!
//! Each [`Namespace`] has one TUN device, and [`Endpoints`] runs the user's commands in them.
//! [`forward`] carries packets between the devices over an [`EmulatedPath`]. Its queue asks a
//! [`CheckedCore`] for each decision, and a [`CaptureFile`] can record what passes.

mod capture;
mod checked_core;
mod endpoints;
mod forward;
mod marking;
mod namespace;
mod sockets;

pub use capture::CaptureFile;
pub use checked_core::CheckedCore;
pub use endpoints::Endpoints;
pub use forward::{EmulatedPath, forward};
pub use namespace::{CLIENT, Namespace, SERVER};
pub use sockets::with_congestion_controls;
