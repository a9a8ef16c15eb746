//! What every open-loop source gives.

use crate::Result;
use crate::aqm::Packet;
use crate::units::Picos;

/// A packet and the time at which its source sends it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Emission {
    /// From the source's start. It never falls, and never passes [`crate::units::MAX_TIME`].
    pub time: Picos,
    /// The packet.
    pub packet: Packet,
}

/// Traffic that does not react to the network.
pub trait Source {
    /// The next packet, or nothing after the last.
    fn emit(&mut self) -> Result<Option<Emission>>;

    /// What was odd about the input so far, one line for each kind.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }

    /// How much has been read, from 0 to 1, if the source has an end.
    fn progress(&self) -> Option<f64> {
        None
    }
}
