//! The congestion controls. Each is a [`CongestionControl`] in a file of its own.

mod bbr;
mod cubic;
mod dctcp;
mod interface;
mod policer;
mod prague;
mod reno;

pub use interface::CongestionControl;

use crate::net::description::Cc;

/// The state of `cc` for a new connection. `seed` fixes its random choices.
pub fn new(cc: Cc, seed: u64) -> Box<dyn CongestionControl> {
    match cc {
        Cc::Reno | Cc::NewReno => Box::new(reno::Reno),
        Cc::Cubic => Box::new(cubic::Cubic::default()),
        Cc::Dctcp => Box::new(dctcp::Dctcp::default()),
        Cc::Bbr => Box::new(bbr::Bbr::new(seed)),
        Cc::Prague => Box::new(prague::Prague::default()),
    }
}
