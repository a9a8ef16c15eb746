//! Real Linux traffic between two private network namespaces, through a core's RTL.

mod capture;
mod forward;
mod guests;
mod host;
mod judge;
mod marking;

pub use capture::CaptureFile;
pub use forward::{Path, forward};
pub use guests::Guests;
pub use host::{CLIENT, Host, SERVER};
pub use judge::Judge;
